-- Finds the language server, talks to it, and says what to do when it is not there.

local M = {}

local SIGTERM = 15

M.REMEDY = 'run `cargo xtask install`, or give its path: vim.lsp.config("dve", { cmd = { "/path/to/dve", "lsp" } })'

---@param message string
function M.warn(message)
  vim.notify("dve: " .. message, vim.log.levels.WARN)
end

---The program that the server is started with.
---@return string
function M.binary()
  local command = vim.tbl_get(vim.lsp, "config", "dve", "cmd")
  return type(command) == "table" and command[1] or "dve"
end

---Neovim only logs that a server cannot start.
function M.warn_if_missing()
  if vim.lsp.is_enabled("dve") and vim.fn.executable(M.binary()) == 0 then
    local message = ("dve: `%s` was not found; see :checkhealth dve"):format(M.binary())
    vim.schedule(function()
      vim.notify_once(message, vim.log.levels.WARN)
    end)
  end
end

---@param code integer
---@param signal integer
function M.report_exit(code, signal)
  local is_orderly = code == 0 and (signal == 0 or signal == SIGTERM)
  if not is_orderly then
    -- After Neovim's own message, which would replace this one.
    vim.schedule(function()
      M.warn("the server has crashed; :Dve restart starts it again")
    end)
  end
end

---@return vim.lsp.Client?
function M.client()
  for _, client in ipairs(vim.lsp.get_clients({ name = "dve" })) do
    if not client:is_stopped() then
      return client
    end
  end
end

function M.restart()
  local client = M.client()
  if client then
    client:stop()
    vim.wait(2000, function()
      return vim.lsp.get_client_by_id(client.id) == nil
    end)
  end
  vim.lsp.enable("dve")
  M.warn_if_missing()
end

---From 0.12 on, Neovim reads JSON's `null` as `vim.NIL`, which counts as true.
---@param value any
---@return any
function M.without_nulls(value)
  if type(value) == "table" then
    for key, part in pairs(value) do
      value[key] = M.without_nulls(part)
    end
  elseif value == vim.NIL then
    return nil
  end
  return value
end

---Sends a request, and shows an error to the user.
---@param method string
---@param params table
---@param on_result? fun(result: any)
function M.request(method, params, on_result)
  local client = M.client()
  if not client then
    M.warn("the server is not running; try :Dve restart, or :checkhealth dve")
    return
  end
  client:request(method, params, function(failure, result)
    if failure then
      M.warn(failure.message)
    elseif on_result then
      on_result(M.without_nulls(result))
    end
  end)
end

---@type table<string, integer>
local tickets = {}

---Sends a request whose answer counts only if no later one for the same document has been sent.
---An error means that an edit or a search has overtaken it, and the server will say when to ask again.
---@param method string
---@param params table with a `textDocument`
---@param on_result fun(result: any, context: lsp.HandlerContext)
---@param buffer? integer
function M.request_latest(method, params, on_result, buffer)
  local client, key = M.client(), method .. params.textDocument.uri
  if not client then
    return
  end
  local ticket = (tickets[key] or 0) + 1
  tickets[key] = ticket
  client:request(method, params, function(failure, result, context)
    if not failure and tickets[key] == ticket then
      on_result(M.without_nulls(result), context)
    end
  end, buffer)
end

return M
