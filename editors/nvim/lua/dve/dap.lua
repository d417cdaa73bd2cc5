-- Registers `dve dap` with nvim-dap, if that is installed.

local server = require("dve.server")

local M = {}

---@return any
local function nvim_dap()
  local is_installed, dap = pcall(require, "dap")
  return is_installed and dap or nil
end

---@param command lsp.Command the command of a "debug" lens
---@return table
local function configuration_of(command)
  local launch = assert(command.arguments)[1] --[[@as table]]
  return vim.tbl_extend("force", launch, { type = "dve", request = "launch", name = "Replay " .. launch.property })
end

---@param buffer integer
---@return table[]
local function replays(buffer)
  local configurations = {}
  for _, lens in ipairs(vim.lsp.codelens.get(buffer)) do
    if lens.command and lens.command.command == "dve.debug" then
      table.insert(configurations, configuration_of(lens.command))
    end
  end
  return configurations
end

---What the user has configured already is left as it is.
---@return boolean is_installed
function M.register()
  local dap = nvim_dap()
  if not dap then
    return false
  end
  dap.adapters.dve = dap.adapters.dve or { type = "executable", command = server.binary(), args = { "dap" } }
  dap.configurations.dve = dap.configurations.dve
    or { { type = "dve", request = "launch", name = "Simulate", program = "${file}" } }
  if dap.providers then
    dap.providers.configs.dve = dap.providers.configs.dve or replays
  end
  return true
end

---@param command lsp.Command the command of a "debug" lens
function M.replay(command)
  local configuration = configuration_of(command)
  if vim.bo[vim.uri_to_bufnr(configuration.uri)].modified then
    server.warn("the debugger reads the model from disk, so write it first")
  else
    nvim_dap().run(configuration)
  end
end

return M
