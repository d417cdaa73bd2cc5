-- A counterexample as a quickfix list, with an entry for each transition taken.

local rows_of = require("dve.trace.rows")

local M = {}

---The list's id, or 0 before there is one.
local id = 0
---@type dve.Row[]
local entries = {}
---The entry that was last seen to be the current one.
local index = 0

---@return boolean
local function exists()
  return id ~= 0 and vim.fn.getqflist({ id = id }).id == id
end

---Makes the current list ours. The user's own stays on the stack, for `:colder`.
function M.claim()
  if id == 0 or vim.fn.getqflist({ id = 0 }).id ~= id then
    vim.fn.setqflist({}, " ", { nr = vim.fn.getqflist({ nr = "$" }).nr })
    id = vim.fn.getqflist({ id = 0 }).id
  end
end

---@param counterexample dve.Counterexample
---@param rows dve.Row[]
---@param fallback lsp.Location where the entries without a transition lead
function M.fill(counterexample, rows, fallback)
  if not exists() then
    return
  end
  local items, loop = {}, counterexample.loop
  local model, elsewhere = vim.uri_to_bufnr(counterexample.uri), vim.uri_to_bufnr(fallback.uri)
  entries, index = {}, 1
  for _, row in ipairs(rows) do
    if row.label then
      local start = (row.range or fallback.range).start
      local place = loop and row.step > loop and (row.step == loop + 1 and " (loop starts)" or " (loop)") or ""
      local text = ("step %d%s: %s"):format(row.step, place, row.label)
      table.insert(
        items,
        { bufnr = row.range and model or elsewhere, lnum = start.line + 1, col = start.character + 1, text = text }
      )
      table.insert(entries, row)
    elseif row.effect then
      items[#items].text = items[#items].text .. " · " .. row.effect
    end
  end
  vim.fn.setqflist({}, "r", { id = id, items = items, title = rows_of.title(counterexample) })
end

function M.clear()
  if #entries > 0 and exists() then
    vim.fn.setqflist({}, "r", { id = id, items = {}, title = "No counterexample" })
  end
  entries = {}
end

---The entry that the user has moved to since the last call, if any.
---@return dve.Row?
function M.moved_to()
  local now = id ~= 0 and vim.fn.getqflist({ id = id, idx = 0 }).idx or index
  if now ~= index then
    index = now
    return entries[now]
  end
end

---@param step integer
function M.mark(step)
  local current = entries[index]
  if not exists() or (current and current.step == step) then
    return
  end
  for at, row in ipairs(entries) do
    if row.step == step then
      index = at
      vim.fn.setqflist({}, "a", { id = id, idx = at })
      return
    end
  end
end

return M
