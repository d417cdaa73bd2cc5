-- A counterexample and its values as lines of text.

local M = {}

---@class dve.Row
---@field text string
---@field step? integer
---@field range? lsp.Range the transition that it belongs to
---@field label? string on the row that names a transition, or the initial state
---@field effect? string on a row that says what a step does
---@field changed? boolean

---@param bindings dve.Binding[]?
---@return string[]
local function assignments(bindings)
  return vim.tbl_map(function(binding)
    return binding.name .. " = " .. binding.value
  end, bindings or {})
end

---What a step does besides taking its transitions, a line each.
---@param step dve.Step
---@param fails boolean
---@return string[]
local function effects(step, fails)
  local lines, message = {}, step.message
  if message then
    table.insert(
      lines,
      ("%s%s{%s}"):format(message.channel, message.from and "!" or "?", table.concat(message.values, ", "))
    )
  end
  local inputs = assignments(step.inputs)
  for _, input in ipairs(inputs) do
    table.insert(lines, "input " .. input)
  end
  for _, change in ipairs(assignments(step.changes)) do
    if not vim.list_contains(inputs, change) then
      table.insert(lines, change)
    end
  end
  return vim.list_extend(lines, fails and { "✗ fails" } or {})
end

---@param counterexample dve.Counterexample
---@return string
function M.title(counterexample)
  return "Counterexample to " .. counterexample.result .. (counterexample.outOfDate and " (out of date)" or "")
end

---@param counterexample dve.Counterexample
---@return dve.Row[]
function M.of(counterexample)
  local rows = { { text = "✗ " .. counterexample.summary } } ---@type dve.Row[]
  for _, detail in ipairs(counterexample.details) do
    table.insert(rows, { text = "  " .. detail })
  end
  table.insert(rows, { text = "" })

  local steps, loop = counterexample.steps, counterexample.loop
  local width = #tostring(#steps)

  ---@param step integer
  ---@param heads { label: string, range: lsp.Range? }[]
  ---@param lines string[]
  local function add(step, heads, lines)
    local edge = loop and step > loop and "│ " or "  "
    local margin, number = edge .. (" "):rep(width + 1), edge .. ("%" .. width .. "d "):format(step)
    for index, head in ipairs(heads) do
      local text = (index == 1 and number or margin) .. head.label
      table.insert(rows, { text = text, step = step, range = head.range, label = head.label })
    end
    for _, line in ipairs(lines) do
      table.insert(rows, { text = margin .. "  " .. line, step = step, range = heads[#heads].range, effect = line })
    end
  end

  add(0, { { label = "initial state" } }, assignments(counterexample.inputs))
  for number, step in ipairs(steps) do
    if number - 1 == loop then
      table.insert(rows, { text = "╭─ loop, for ever" })
    end
    local heads = vim.tbl_map(function(index)
      return counterexample.transitions[index + 1]
    end, step.transitions or {})
    add(
      number,
      #heads > 0 and heads or { { label = "the deadlock repeats" } },
      effects(step, counterexample.fails and number == #steps)
    )
  end
  if loop then
    table.insert(rows, { text = ("╰─ back to step %d"):format(loop + 1) })
  end
  return rows
end

local SECTIONS = {
  { kind = "input", title = "Inputs" },
  { kind = "global", title = "Globals" },
  { kind = "local", title = "Locals" },
  { kind = "buffer", title = "Buffers" },
  { kind = "process", title = "Processes" },
}

---@param values dve.Value[]
---@return dve.Row[]
function M.of_values(values)
  local rows = {} ---@type dve.Row[]
  for _, section in ipairs(SECTIONS) do
    local start = #rows
    for _, value in ipairs(values) do
      if value.kind == section.kind then
        table.insert(rows, { text = ("  %s = %s"):format(value.name, value.value), changed = value.changed })
      end
    end
    if #rows > start then
      table.insert(rows, start + 1, { text = section.title })
    end
  end
  return rows
end

return M
