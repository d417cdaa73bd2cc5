-- Indents as a model is typed: a level for each brace, for `trans`, and for a line that goes on.

local M = {}

---@class dve.Block
---@field indent integer that of the line with the opening brace
---@field has_transitions? boolean

---@param line integer
---@return string
local function text_of(line)
  return vim.fn.getbufoneline("%", line)
end

---The code before `line`, from the nearest process on, with comments and formulas blanked out.
---@param line integer
---@return string[] lines
---@return integer first the number of the first of them
---@return boolean in_comment whether `line` starts inside a comment
local function code_before(line)
  local first = math.max(line - 1, 1)
  while first > 1 and not text_of(first):match("^process%s") do
    first = first - 1
  end
  local lines, in_comment = vim.api.nvim_buf_get_lines(0, first - 1, line - 1, true), false
  for index, text in ipairs(lines) do
    local code, rest = "", (in_comment and "/*" or "") .. text
    in_comment = false
    while rest ~= "" do
      local comment = rest:match("^/%*.-%*/") or rest:match("^//.*")
      if not comment and vim.startswith(rest, "/*") then
        comment, in_comment = rest, true
      end
      local formula = rest:match('^%b""') or rest:match("^%b''")
      local token = comment or formula or rest:match("^.[^/\"']*")
      code, rest = code .. (comment and " " or formula and ";" or token), rest:sub(#token + 1)
    end
    lines[index] = code
  end
  return lines, first, in_comment
end

---@param line integer
---@return integer columns # or -1 to leave the line as it is
function M.of(line)
  local lines, first, in_comment = code_before(line)
  if in_comment then
    return -1
  end
  local blocks, last = {}, ";" ---@type dve.Block[], string
  for index, code in ipairs(lines) do
    for token in code:gsub("[{}]", " %0 "):gmatch("%S+") do
      if token == "{" then
        table.insert(blocks, { indent = vim.fn.indent(first + index - 1) })
      elseif token == "}" then
        table.remove(blocks)
      elseif token == "trans" and #blocks > 0 then
        blocks[#blocks].has_transitions = true
      end
      last = token
    end
  end

  local block, text, level = blocks[#blocks], vim.trim(text_of(line)), vim.fn.shiftwidth()
  if vim.startswith(text, "}") then
    return block and block.indent or 0
  end
  local goes_on = not last:match("[;{}]$") and not vim.startswith(text, "{")
  local is_deeper = goes_on or (block and block.has_transitions)
  return (block and block.indent + level or 0) + (is_deeper and level or 0)
end

return M
