-- The project's own files.

local M = {}

M.root = vim.fs.normalize(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)) .. "/../../../..")

---@param path string from the root
---@return string
function M.read(path)
  return table.concat(vim.fn.readfile(M.root .. "/" .. path), "\n")
end

---The fenced blocks of a page that have this heading.
---@param page string
---@param heading string
---@return string[]
function M.blocks(page, heading)
  return vim.iter(M.read(page):gmatch("```" .. vim.pesc(heading) .. "\n(.-)\n```")):totable()
end

return M
