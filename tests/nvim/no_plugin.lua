-- The whole path in a Neovim that has only its built-in client.
-- Run by `cargo xtask test-editors`, which sets DVE_BINARY.

local here = vim.fs.dirname(debug.getinfo(1, "S").source:sub(2))

---@param what string
---@param look fun(): any
local function eventually(what, look)
  local found
  local in_time = vim.wait(60000, function()
    found = look()
    return found ~= nil and found ~= false
  end, 20)
  assert(in_time, "waited in vain for " .. what)
  return found
end

---@param needle string
---@return integer line counted from 0
local function line_of(needle)
  for number, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, true)) do
    if line:find(needle, 1, true) then
      return number - 1
    end
  end
  error("no line has " .. needle)
end

---@param old string
---@param new string
local function replace(old, new)
  local line = line_of(old)
  local first, last = vim.api.nvim_buf_get_lines(0, line, line + 1, true)[1]:find(old, 1, true)
  vim.api.nvim_buf_set_text(0, line, first - 1, line, last, { new })
end

---@param part string
---@return lsp.CodeLens
local function lens(part)
  return eventually("a lens with " .. part, function()
    vim.lsp.codelens.refresh({ bufnr = 0 })
    return vim.iter(vim.lsp.codelens.get(0)):find(function(it)
      return it.command.title:find(part, 1, true) ~= nil
    end)
  end)
end

---@return vim.Diagnostic?
local function violation()
  return vim.iter(vim.diagnostic.get(0)):find(function(it)
    return it.code == "ltl"
  end)
end

---@param needle string
local function await_cursor_on(needle)
  eventually("a jump to " .. needle, function()
    return vim.api.nvim_win_get_cursor(0)[1] - 1 == line_of(needle)
  end)
end

local exit_code
vim.filetype.add({ extension = { dve = "dve" } })
vim.lsp.config("dve", {
  cmd = { assert(vim.env.DVE_BINARY, "DVE_BINARY is not set"), "lsp" },
  filetypes = { "dve" },
  on_exit = function(code)
    exit_code = code
  end,
})
vim.lsp.enable("dve")

local model = vim.fn.tempname() .. ".dve"
local source = table.concat(vim.fn.readfile(here .. "/../lsp/teller.dve"), "\n")
vim.fn.writefile(vim.split((source:gsub("asked != 7", "/* 😀 */ asked <= 200")), "\n"), model)
vim.cmd.edit(model)
local client = eventually("the server", function()
  return vim.lsp.get_clients({ bufnr = 0 })[1]
end)
assert(lens("✓ served holds").range.start.line == line_of("property"))

vim.fn.search("amount")
vim.lsp.buf.hover()
local window = eventually("the hover window", function()
  return vim.b.lsp_floating_preview
end)
local hover = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), "\n")
assert(hover:find("0..200", 1, true) and hover:find("201 values", 1, true), hover)
vim.api.nvim_win_close(window, true)

replace("<= 200", "!= 7")
lens("(out of date) ✓ served holds")
vim.cmd.write()
local found = eventually("the violation", violation)
assert(found.lnum == line_of("property") and found.source == "dve", vim.inspect(found))
assert(found.message:find("amount = 7", 1, true), found.message)

local step = lens("step 2")
assert(step.range.start.line == line_of("counting -> checked"))
client:exec_cmd(step.command, { bufnr = 0 })
await_cursor_on("counting -> checked")
client:exec_cmd(lens("next").command, { bufnr = 0 })
await_cursor_on("checked -> counting")
vim.cmd.normal({ vim.keycode("<Esc>"), bang = true })

replace("!= 7", "<= 200")
vim.cmd.write()
eventually("the violation to clear", function()
  return violation() == nil
end)
assert(not lens("✓ served holds").command.title:find("out of date"))

client:stop()
assert(eventually("the server to end", function()
  return exit_code
end) == 0)
io.stdout:write("\nthe whole path works with no plugin\n")
