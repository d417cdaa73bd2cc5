-- Verdicts on the screen, and the commands that start and end searches.

local models = require("support.models")

---@type test.Case[]
return {
  {
    name = "open, hover, break, write, step, fix",
    files = { ["é m.dve"] = models.SOUND },
    run = function(nvim)
      nvim:type(":edit é\\ m.dve<CR>")
      nvim:sees("property ltl served", "✓ served holds")
      nvim:sees("é m.dve", "all hold")
      nvim:type("/amount<CR>K")
      nvim:sees("undefined", "0..200", "201 values")

      nvim:type(":%s/<lt>= 200/!= 7/<CR>")
      nvim:sees("(out of date) ✓ served holds")
      nvim:sees("é m.dve", "out of date")
      nvim:type(":write<CR>")
      nvim:sees("E ", "property ltl served", "✗ served violated")
      nvim:sees("é m.dve", "1 violated")
      nvim:sees("byte asked", "now 0")

      nvim:type("/counting -> checked<CR>$:lua vim.lsp.codelens.run()<CR>")
      nvim:sees("counting -> checked", "▶ step 2 of 3", "| ← previous | next →")
      nvim:sees("byte asked", "now 7")
      nvim:type(":Dve next<CR>")
      nvim:has_cursor_on("é m.dve", "checked -> counting")
      nvim:sees("checked -> counting", "▶ step 3 of 3")
      nvim:sees_no("▶ step 2")
      assert(not nvim.screen:shows("◀ step"))
      nvim:eventually("a red verdict", function()
        return nvim.screen:colour_of("✗") == nvim:call("nvim_get_hl", 0, { name = "DiagnosticError" }).fg
      end)
      nvim:type(":Dve prev<CR>")
      nvim:has_cursor_on("é m.dve", "counting -> checked")

      nvim:type(":%s/!= 7/<lt>= 200/ | write<CR>")
      nvim:sees("é m.dve", "all hold")
      nvim:sees("✓ served holds")
      for _, remnant in ipairs({ "✗", "step", "now 7", "out of date", "E property" }) do
        nvim:sees_no(remnant)
      end
    end,
  },
  {
    name = "hints keep up with many quick steps, and stay off when switched off",
    model = "byte x;\nprocess P { state s; init s; trans s -> s { effect x = x + 1; }; }\nsystem async;",
    init = 'vim.keymap.set("n", "+", "<Plug>(dve-next)")',
    run = function(nvim)
      nvim:sees("byte x", "now 0")
      nvim:type(("+"):rep(40))
      nvim:sees("byte x", "now 40;")
      nvim:sees("▶ step 40 of 256")
      nvim:type(":lua vim.lsp.inlay_hint.enable(false, { bufnr = 0 })<CR>+")
      nvim:sees("▶ step 41 of 256")
      assert(not nvim.screen:shows("now 4"))
    end,
  },
  {
    name = "a verdict is not shown for text that the server has not seen",
    model = models.SOUND,
    run = function(nvim)
      nvim:sees("all hold")
      assert(nvim:lua("vim.fn.setline(2, 'byte paid = 1;'); return require('dve').statusline()") == "…")
      nvim:sees("m.dve", "out of date")
    end,
  },
  {
    name = "settings apply from the start, and a search can be started and cancelled",
    model = models.ENDLESS,
    init = 'vim.lsp.config("dve", { settings = { dve = { verifyOnOpen = false, threads = 1, inputs = {} } } })',
    run = function(nvim)
      nvim:sees("not verified yet")
      nvim:type(":Dve verify<CR>")
      nvim:sees("m.dve", "verifying: ", "states")
      nvim:type(":Dve cancel<CR>")
      nvim:sees("m.dve", "unknown")
      nvim:sees("system async", "cancelled")
    end,
  },
  {
    name = "commands complete, and explain a mistake",
    model = models.TELLER,
    run = function(nvim)
      nvim:sees("1 violated")
      for line, expected in pairs({
        ["Dve "] = "cancel next prev restart trace verify",
        ["Dve tr"] = "trace",
        ["Dve trace "] = "served",
        ["Dve next "] = "",
      }) do
        assert(
          table.concat(nvim:call("nvim_call_function", "getcompletion", { line, "cmdline" }), " ") == expected,
          line
        )
      end
      nvim:type(":Dve check<CR>")
      nvim:sees("`check` is no command")
      nvim:type(":Dve trace nothing<CR>")
      nvim:sees("dve: ", "nothing")
      nvim:type(":enew | Dve verify<CR>")
      nvim:sees("this buffer holds no DVE model")
    end,
  },
  {
    name = "a missing binary has a way out",
    model = models.TELLER,
    init = 'vim.lsp.config("dve", { cmd = { "no-such-dve", "lsp" } })',
    run = function(nvim)
      nvim:sees("`no-such-dve` was not found; see :checkhealth dve")
      nvim:type(":Dve verify<CR>")
      nvim:sees("the server is not running")
      nvim:type(":checkhealth dve<CR>")
      nvim:sees("cargo xtask install")
    end,
  },
  {
    name = "a lens is drawn once, also where Neovim's own are switched on",
    model = models.SOUND,
    run = function(nvim)
      nvim:sees("✓ served holds")
      nvim:lua("(vim.lsp.codelens.enable or vim.lsp.codelens.refresh)()")
      nvim:type(":%s/<lt>= 200/!= 7/ | write<CR>")
      nvim:sees("✗ served violated")
      nvim:eventually("one verdict", function()
        return select(2, table.concat(nvim.screen.lines):gsub("[✓✗]+ served %a+", "")) == 1
      end)
    end,
  },
  {
    name = "a crashed server leaves no verdict, and can be restarted",
    model = models.SOUND,
    init = "vim.o.cmdheight = 5",
    run = function(nvim)
      nvim:sees("all hold")
      nvim:sees("✓ served holds")
      local server = nvim:lua("return vim.api.nvim_get_proc_children(vim.fn.getpid())")
      assert(#server == 1 and vim.uv.kill(server[1], "sigkill") == 0)
      nvim:sees(":Dve restart starts it again")
      nvim:sees_no("hold")
      nvim:type(":Dve restart<CR>")
      nvim:sees("✓ served holds")
      nvim:type(":%s/<lt>= 200/!= 7/ | Dve restart<CR>")
      nvim:sees("m.dve", "1 violated")
      nvim:type(":checkhealth dve<CR>")
      nvim:sees("OK", "the server is running, for 1 buffer")
      nvim:sees("OK", "dve 0.")
    end,
  },
  {
    name = "hints that are asked for while the server stops show no error",
    model = models.SOUND,
    run = function(nvim)
      nvim:sees("all hold")
      assert(nvim:lua([[
        local client = vim.lsp.get_clients()[1]
        client:stop()
        vim.lsp.inlay_hint.enable(true, { bufnr = 0 })
        return vim.wait(10000, function() return vim.lsp.get_client_by_id(client.id) == nil end)
      ]]))
      nvim:sees_no("hold")
    end,
  },
}
