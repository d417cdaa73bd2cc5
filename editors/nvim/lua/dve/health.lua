-- `:checkhealth dve`.

local server = require("dve.server")

local M = {}

local function check_binary()
  local path = vim.fn.exepath(server.binary())
  if path == "" then
    return vim.health.error(("`%s` was not found"):format(server.binary()), server.REMEDY)
  end
  local ran = vim.system({ path, "--version" }, { text = true }):wait(10000)
  local version = vim.trim(ran.stdout or "")
  if ran.code == 0 and vim.startswith(version, "dve ") then
    vim.health.ok(("%s, at %s"):format(version, path))
  else
    vim.health.error(("%s is not dve, or does not run: %s"):format(path, vim.trim(ran.stderr or "")), server.REMEDY)
  end
end

local function check_server()
  local client = server.client()
  if client then
    vim.health.ok(("the server is running, for %d buffer(s)"):format(vim.tbl_count(client.attached_buffers)))
  elseif vim.lsp.is_enabled("dve") then
    vim.health.info("the server is not running; it starts with the first model, or with :Dve restart")
  else
    vim.health.warn("the server is switched off", 'vim.lsp.enable("dve")')
  end
end

function M.check()
  vim.health.start("dve")
  if vim.fn.has("nvim-0.11.2") == 0 then
    return vim.health.error("the plugin needs Neovim 0.11.2 or later")
  end
  check_binary()
  check_server()
  if require("dve.dap").register() then
    vim.health.ok("the debugger is registered with nvim-dap")
  else
    vim.health.info("nvim-dap is not installed; only the debugger needs it")
  end
end

return M
