-- What a user's configuration may call.

local M = {}

---What the server last said about a model or an `.ltl` file.
---@param buffer? integer the current one by default
---@return dve.Status?
function M.status(buffer)
  return require("dve.status").of(buffer or 0)
end

---A few words on the verdicts, such as "all hold", or nothing for other files.
---@param buffer? integer the current one by default
---@return string
function M.statusline(buffer)
  return require("dve.status").text(buffer or 0)
end

return M
