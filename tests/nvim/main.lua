-- Runs the cases, each in a Neovim of its own. `cargo xtask test-editors` sets DVE_BINARY.
-- An argument picks the tests with that text in their names.

local here = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)))
package.path = here .. "/?.lua;" .. package.path
local Session = require("support.session")

---@class test.Case: test.Options
---@field name string
---@field run fun(nvim: test.Session)

local passed, failed = 0, 0
for _, file in ipairs(vim.fn.glob(here .. "/cases/*.lua", false, true)) do
  for _, case in ipairs(dofile(file)) do
    if case.name:find(arg[1] or "", 1, true) then
      local nvim = Session.start(case)
      local is_fine, failure = xpcall(case.run, debug.traceback, nvim)
      local _, shown_error = pcall(nvim.quit, nvim)
      if is_fine and shown_error == "" then
        passed = passed + 1
        io.stdout:write(("ok      %s\n"):format(case.name))
      else
        failed = failed + 1
        io.stdout:write(("FAILED  %s\n%s\n%s\n"):format(case.name, failure or "", shown_error))
      end
    end
  end
end
io.stdout:write(("neovim %s: %d passed, %d failed\n"):format(tostring(vim.version()), passed, failed))
vim.cmd.cquit({ count = (failed > 0 or passed == 0) and 1 or 0 })
