-- `:Dve` and its completion.

local server = require("dve.server")
local status = require("dve.status")
local trace = require("dve.trace")

local M = {}

---The file that a command is about: the current one, or the model of the trace window.
---@return string?
local function current_uri()
  local is_ours = vim.bo.filetype == "dve" or vim.bo.filetype == "dveltl"
  return is_ours and vim.uri_from_bufnr(0) or trace.model_of_window()
end

---@param name string
---@return fun(uri: string)
local function server_command(name)
  return function(uri)
    server.request("workspace/executeCommand", { command = name, arguments = { uri } })
  end
end

---@type table<string, fun(uri: string, result: string?)?>
local actions = {
  verify = server_command("dve.verify"),
  cancel = server_command("dve.cancel"),
  next = function(uri)
    trace.move(uri, "dve.nextStep")
  end,
  prev = function(uri)
    trace.move(uri, "dve.previousStep")
  end,
  trace = trace.open,
  restart = server.restart,
}

local names = vim.tbl_keys(actions)
table.sort(names)

---@param words string[]
function M.run(words)
  local name, uri = words[1] or "", current_uri()
  local action = actions[name]
  if not action then
    server.warn(("`%s` is no command; use %s"):format(name, table.concat(names, ", ")))
  elseif #words > (name == "trace" and 2 or 1) then
    server.warn(("too many arguments for `%s`"):format(name))
  elseif name == "restart" then
    server.restart()
  elseif uri then
    action(uri, words[2])
  else
    server.warn("this buffer holds no DVE model")
  end
end

---@return string[]
local function violated_results()
  local uri, violated = current_uri(), {}
  local known = uri and status.of_uri(uri)
  for _, result in ipairs(known and known.results or {}) do
    if result.verdict == "violated" then
      table.insert(violated, result.name)
    end
  end
  return violated
end

---@param lead string the part of the word that has been typed
---@param line string the command line up to the cursor
---@return string[]
function M.complete(lead, line)
  local candidates = line:match("Dve?%s+%S*$") and names or line:match("%strace%s+%S*$") and violated_results() or {}
  return vim.tbl_filter(function(name)
    return vim.startswith(name, lead)
  end, candidates)
end

return M
