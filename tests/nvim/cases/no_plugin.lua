-- The whole path in a Neovim that has only its built-in client, set up as the README says.

local models = require("support.models")
local repository = require("support.repository")

local RECORD_EXIT = [[
vim.lsp.config("dve", { on_exit = function(code) _G.exit_code = code end })]]

local RUN_LENS = [[
local title = ...
local client, document = vim.lsp.get_clients({ bufnr = 0 })[1], vim.lsp.util.make_text_document_params()
local lenses = client:request_sync("textDocument/codeLens", { textDocument = document }, 60000, 0).result
local lens = vim.iter(lenses):find(function(it) return it.command.title:find(title, 1, true) end)
client:exec_cmd(lens.command, { bufnr = 0 })]]

---Neovim 0.11 draws lenses at the end of their line, and later versions above it.
local IS_ABOVE = vim.fn.has("nvim-0.12") == 1
local REFRESH = IS_ABOVE and "vim.lsp.codelens.enable(false); vim.lsp.codelens.enable(true)"
  or "vim.lsp.codelens.refresh({ bufnr = 0 })"

---Neovim is sure to show new lenses only when it is asked to.
---@param nvim test.Session
---@param line string
---@param title string
local function sees_lens(nvim, line, title)
  nvim:eventually(("the lens %s on %s"):format(title, line), function()
    nvim:lua(REFRESH)
    return vim.wait(500, function()
      for row, text in ipairs(nvim.screen.lines) do
        local lenses = nvim.screen.lines[IS_ABOVE and row - 1 or row] or ""
        if text:find(line, 1, true) and lenses:find(title, 1, true) then
          return true
        end
      end
      return false
    end)
  end)
end

---@type test.Case[]
return {
  {
    name = "the whole path works with no plugin",
    model = models.SOUND,
    without_plugin = true,
    init = repository.blocks("README.md", "lua")[1] .. "\n" .. RECORD_EXIT,
    run = function(nvim)
      sees_lens(nvim, "property ltl served", "✓ served holds")
      nvim:type("/amount<CR>K")
      nvim:sees("0..200", "201 values")

      nvim:type(":%s/<lt>= 200/!= 7/<CR>")
      sees_lens(nvim, "property ltl served", "(out of date) ✓ served holds")
      nvim:type(":write<CR>")
      nvim:sees("E property ltl served")
      local violation = nvim:lua("return vim.diagnostic.get(0, { severity = 'ERROR' })[1]")
      assert(violation.code == "ltl" and violation.source == "dve", vim.inspect(violation))
      assert(violation.message:find("amount = 7", 1, true), violation.message)

      sees_lens(nvim, "counting -> checked", "step 2")
      nvim:lua(RUN_LENS, "step 2")
      nvim:has_cursor_on("m.dve", "counting -> checked")
      sees_lens(nvim, "counting -> checked", "next →")
      nvim:lua(RUN_LENS, "next →")
      nvim:has_cursor_on("m.dve", "checked -> counting")

      nvim:type("<Esc>:%s/!= 7/<lt>= 200/ | write<CR>")
      nvim:sees_no("E property")
      sees_lens(nvim, "property ltl served", "✓ served holds")
      assert(not nvim.screen:shows("out of date"))

      nvim:lua("vim.lsp.get_clients({ bufnr = 0 })[1]:stop()")
      assert(nvim:eventually("the server to end", function()
        return nvim:lua("return _G.exit_code")
      end) == 0)
    end,
  },
}
