-- The tutorial, typed from its page.

local repository = require("support.repository")

local PAGE = "docs/tutorial.md"

---A user leaves the indenting to the editor.
---@param text string
---@return string
local function keys(text)
  return table.concat(
    vim.tbl_map(function(line)
      return (vim.trim(line):gsub("<", "<lt>"))
    end, vim.split(text, "\n")),
    "<CR>"
  )
end

---The lines of a hunk, without their marks, and without those that have `mark`.
---@param hunk string
---@param mark string
---@return string
local function without(hunk, mark)
  local lines = vim.iter(vim.split(hunk, "\n")):map(function(line)
    return not vim.startswith(line, mark) and line:sub(2) or nil
  end)
  return lines:join("\n")
end

---Types each hunk over its old line, and writes the file.
---@param nvim test.Session
---@param diff string
local function change(nvim, diff)
  for hunk in vim.gsplit(diff, "\n@@\n") do
    local old, new = without(hunk, "+"), without(hunk, "-")
    nvim:type(("/\\V%s<CR>cc"):format(keys(old)))
    -- A new line after a comment goes on with it, until it is cleared.
    nvim:type(keys(new):gsub("^(//.-<CR>)", "%1<C-U>") .. "<Esc>")
  end
  nvim:type(":write<CR>")
end

---@type test.Case[]
return {
  {
    name = "the tutorial leads from an empty file to a proof, in a narrow terminal",
    width = 80,
    run = function(nvim)
      local changes = repository.blocks(PAGE, "diff bank.dve")
      local function next_change()
        change(nvim, table.remove(changes, 1))
      end
      local first = repository.blocks(PAGE, "dve bank.dve")[1]
      nvim:type(":edit bank.dve<CR>i" .. keys(first) .. "<Esc>:write<CR>")
      nvim:sees("system async; ✗ deadlock in 2 steps")
      assert(table.concat(vim.fn.readfile(nvim.folder .. "/bank.dve"), "\n") == first)
      next_change()
      nvim:sees("system async; ✓ no deadlock")

      next_change()
      nvim:sees("system async; ✗ assertion violated in 3 steps")
      for _, balance in ipairs({ 100, 30, -30 }) do
        nvim:type(":Dve next<CR>")
        nvim:sees("int balance = 100 now " .. balance)
      end
      next_change()
      nvim:sees("bank.dve", "all hold")

      next_change()
      nvim:sees("system async; ✗ deadlock in 1 step", "fails for 1 of")
      nvim:type("G?system<CR><C-W>d")
      nvim:sees("deadlock for amount = 30")
      nvim:type("gg/amount<CR>K")
      nvim:sees("1..1000", "1000 values")
      nvim:sees("deadlock fails for 1 of 1,000 values: 30")
      next_change()
      nvim:sees("bank.dve", "all hold")

      next_change()
      nvim:sees("✗ settled violated")
      nvim:sees("done -> done", "loop starts")
      next_change()
      nvim:sees("✓ settled holds")
      nvim:sees("bank.dve", "all hold")
      assert(#changes == 0)
    end,
  },
}
