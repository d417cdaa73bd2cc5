-- `:Dve trace`.

local models = require("support.models")

---@param nvim test.Session
local function open_trace(nvim)
  nvim:sees("m.dve", "violated")
  nvim:type(":Dve trace<CR>")
  nvim:sees("▶", "0 initial state")
  nvim:sees("Values at the start")
end

---@type test.Case[]
return {
  {
    name = "moving in the trace moves the source, and the reverse",
    model = models.TELLER,
    run = function(nvim)
      open_trace(nvim)
      nvim:sees("╭─ loop, for ever")
      nvim:sees("│ 2 Teller: counting -> checked")
      nvim:sees("╰─ back to step 2")
      nvim:sees("order!{7}")

      nvim:type("jj")
      nvim:has_cursor_on("m.dve", "idle -> waiting")
      nvim:type("j")
      nvim:has_cursor_on("m.dve", "open -> counting")
      nvim:sees("Values after step 1")
      nvim:sees("•", "Teller->asked = 7")
      nvim:type("]]")
      nvim:has_cursor_on("dve://steps", "2 Teller")
      nvim:has_cursor_on("m.dve", "counting -> checked")
      assert(nvim:lua("return vim.bo.filetype") == "dvetrace")

      nvim:type("<CR>")
      nvim:eventually("the focus to move", function()
        return nvim:lua("return vim.bo.filetype") == "dve"
      end)
      nvim:type(":Dve next<CR>")
      nvim:sees("▶ │ 3 Teller")
      nvim:has_cursor_on("dve://steps", "3 Teller")

      local list = "return vim.fn.getqflist({ changedtick = 0, items = 0 })"
      local before = nvim:lua(list)
      nvim:type("ggO// Three<CR>more<CR>lines.<Esc>")
      nvim:eventually("the positions to follow the edit", function()
        local after = nvim:lua(list)
        return after.changedtick > before.changedtick and after.items[1].lnum == before.items[1].lnum + 3
      end)
      nvim:type("<C-W>lgg/idle -><CR>")
      nvim:has_cursor_on("m.dve", "idle -> waiting")
      nvim:type("q")
      nvim:sees_no("Counterexample to")
      assert(#nvim:call("nvim_list_wins") == 1)
    end,
  },
  {
    name = "the quickfix list has the steps, and moves the current one",
    model = models.TELLER,
    init = 'vim.fn.setqflist({}, " ", { title = "my own" })',
    run = function(nvim)
      open_trace(nvim)
      nvim:type("q:copen<CR>")
      nvim:sees("m.dve|19 col 5|", "step 1: Teller: open -> counting · order!{7} · Teller->asked = 7")
      nvim:sees("m.dve|20 col 5|", "step 2 (loop starts)")
      nvim:type(":cc 4<CR>")
      nvim:sees("▶ step 2 of 3")
      nvim:type(":Dve next<CR>")
      nvim:eventually("the list to follow", function()
        return nvim:lua("return vim.fn.getqflist({ idx = 0 }).idx") == 5
      end)
      assert(nvim:lua("return vim.fn.getqflist({ nr = 1, title = 0 }).title") == "my own")
    end,
  },
  {
    name = "the trace goes out of date, follows a new search, and clears",
    model = models.TELLER,
    run = function(nvim)
      open_trace(nvim)
      nvim:type("<C-W>h:%s/!= 7/!= 9/<CR>")
      nvim:sees("Counterexample to served (out of date)")
      nvim:sees("Values at the start (out of date)")
      nvim:type(":write<CR>")
      nvim:sees("order!{9}")
      nvim:sees_no("out of date")
      nvim:type(":%s/!= 9/<lt> 255/ | write<CR>")
      nvim:sees("No counterexample (all hold)")
      nvim:sees_no("amount = 9")
      assert(#nvim:lua("return vim.fn.getqflist()") == 0)
      nvim:type(":only | Dve trace<CR>")
      nvim:sees("there is no counterexample (all hold)")
    end,
  },
  {
    name = "a result is picked by name, from an .ltl file too",
    files = {
      ["m.dve"] = "process P { state s, t; init s; trans\ns -> t {}; }\nsystem async;",
      ["m.ltl"] = "#property G P.s",
    },
    run = function(nvim)
      nvim:type(":edit m.ltl<CR>")
      nvim:sees("m.ltl", "2 violated")
      nvim:type(":Dve trace property-1<CR>")
      nvim:sees("│ 2 the deadlock repeats")
      nvim:type("]]")
      nvim:has_cursor_on("m.dve", "s -> t")
      nvim:type(":Dve trace deadlock<CR>")
      nvim:sees("✗ no process can move")
      assert(#nvim:call("nvim_list_wins") == 3)
    end,
  },
  {
    name = "the trace of a model that is not open goes with the server",
    files = {
      ["m.dve"] = "process P { state s, t; init s; trans s -> t {}; }\nsystem async;",
      ["m.ltl"] = "#property G P.s",
    },
    init = "vim.o.cmdheight = 5",
    run = function(nvim)
      nvim:type(":edit m.ltl<CR>")
      nvim:sees("m.ltl", "2 violated")
      nvim:type(":Dve trace<CR>")
      nvim:sees("1 P: s -> t")
      local server = nvim:lua("return vim.api.nvim_get_proc_children(vim.fn.getpid())")
      assert(#server == 1 and vim.uv.kill(server[1], "sigkill") == 0)
      nvim:sees_no("P: s -> t")
    end,
  },
  {
    name = "a trace of 10,000 steps ends in its failing step",
    model = "int x = 22768;\nprocess P { state s; init s; trans s -> s { effect x = x + 1; }; }\nsystem async;",
    run = function(nvim)
      open_trace(nvim)
      nvim:type("G")
      nvim:sees("▶", "10000 P: s -> s")
      nvim:sees("✗ fails")
      nvim:sees("Values after step 10000")
    end,
  },
}
