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

---The debugger reads the model and its `.ltl` file from disk.
---@param model string its path
---@return boolean
local function has_unwritten_changes(model)
  return vim.iter(vim.fn.getbufinfo({ bufmodified = 1 })):any(function(buffer)
    local is_ours = vim.tbl_contains({ "dve", "dveltl" }, vim.bo[buffer.bufnr].filetype)
    return is_ours and vim.fn.fnamemodify(buffer.name, ":r") == vim.fn.fnamemodify(model, ":r")
  end)
end

---Those of the settings that the current model has, as the server applies them.
---@return table
local function inputs()
  local client, document = server.client(), vim.lsp.util.make_text_document_params()
  local answer = client and client:request_sync("dve/launch", { textDocument = document }, 10000, 0)
  return vim.tbl_get(answer or {}, "result", "inputs") or vim.empty_dict()
end

---@param buffer integer
---@return table[]
local function replays(buffer)
  local configurations = {}
  if has_unwritten_changes(vim.api.nvim_buf_get_name(buffer)) then
    return configurations
  end
  for _, lens in ipairs(require("dve.lenses").of(buffer)) do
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
    or { { type = "dve", request = "launch", name = "Simulate", program = "${file}", inputs = inputs } }
  if dap.providers then
    dap.providers.configs.dve = dap.providers.configs.dve or replays
  end
  return true
end

---@param command lsp.Command the command of a "debug" lens
function M.replay(command)
  local configuration = configuration_of(command)
  if has_unwritten_changes(configuration.program) then
    server.warn("the debugger reads the model and its .ltl file from disk, so write them first")
  else
    nvim_dap().run(configuration)
  end
end

return M
