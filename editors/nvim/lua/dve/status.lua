-- The latest `dve/status` of each file.

local M = {}

---By path, since the server and Neovim escape URIs differently.
---@type table<string, dve.Status?>
local statuses = {}

---@param buffer integer
---@return string
local function path_of(buffer)
  return vim.uri_to_fname(vim.uri_from_bufnr(buffer))
end

---@param path string
local function announce(path)
  vim.api.nvim_exec_autocmds("User", { pattern = "DveStatus", modeline = false, data = { path = path } })
  vim.cmd.redrawstatus({ bang = true })
end

---@param status dve.Status
function M.update(status)
  local path = vim.uri_to_fname(status.uri)
  statuses[path] = status
  announce(path)
end

---@param path string
local function drop(path)
  statuses[path] = nil
  vim.schedule(function()
    announce(path)
  end)
end

---A model that is not open goes with its `.ltl` file, since nothing keeps it current any more.
---@param buffer integer
function M.forget(buffer)
  local own = M.of(buffer)
  drop(path_of(buffer))
  local model = own and M.of_uri(own.model)
  if model and not model.version then
    drop(vim.uri_to_fname(model.uri))
  end
end

---@param uri string
---@return dve.Status?
function M.of_uri(uri)
  return statuses[vim.uri_to_fname(uri)]
end

---@param buffer integer
---@return dve.Status?
function M.of(buffer)
  return statuses[path_of(buffer)]
end

---@param buffer integer
---@return string
function M.text(buffer)
  buffer = buffer == 0 and vim.api.nvim_get_current_buf() or buffer
  local status = M.of(buffer)
  if not status then
    return ""
  end
  -- Until the server has seen an edit, its verdict is about other text.
  local is_behind = status.version ~= vim.lsp.util.buf_versions[buffer]
  local is_verdict = status.state == "holds" or status.state == "violated" or status.state == "unknown"
  return is_behind and is_verdict and "…" or status.text
end

return M
