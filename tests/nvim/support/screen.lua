-- What a Neovim has drawn, put together from the events that it sends to its user interface.

---@class test.Cell
---@field text string
---@field highlight integer

---@class test.Screen
---@field cells test.Cell[][]
---@field highlights table<integer, table> the attributes of each highlight; 0 has the default colours
---@field lines string[] the text of the last complete picture
local Screen = {}
Screen.__index = Screen

---@return test.Screen
function Screen.new()
  return setmetatable({ cells = {}, highlights = {}, lines = {} }, Screen)
end

---@type table<string, fun(screen: test.Screen, ...: any)?>
local handlers = {}

function handlers.grid_resize(screen, _, width, height)
  screen.cells = {}
  for row = 1, height do
    screen.cells[row] = {}
    for column = 1, width do
      screen.cells[row][column] = { text = " ", highlight = 0 }
    end
  end
end

function handlers.grid_clear(screen, grid)
  handlers.grid_resize(screen, grid, #screen.cells[1], #screen.cells)
end

function handlers.grid_line(screen, _, row, column, runs)
  local highlight = 0
  for _, run in ipairs(runs) do
    highlight = run[2] or highlight
    for _ = 1, run[3] or 1 do
      column = column + 1
      screen.cells[row + 1][column] = { text = run[1], highlight = highlight }
    end
  end
end

function handlers.grid_scroll(screen, _, top, bottom, left, right, rows)
  local first, last, direction = top + 1, bottom - rows, 1
  if rows < 0 then
    first, last, direction = bottom, top + 1 - rows, -1
  end
  for row = first, last, direction do
    for column = left + 1, right do
      screen.cells[row][column] = screen.cells[row + rows][column]
    end
  end
end

function handlers.default_colors_set(screen, foreground, background)
  screen.highlights[0] = { foreground = foreground, background = background }
end

function handlers.hl_attr_define(screen, id, attributes)
  screen.highlights[id] = attributes
end

function handlers.flush(screen)
  screen.lines = vim.tbl_map(function(row)
    return table.concat(vim.tbl_map(function(cell)
      return cell.text
    end, row))
  end, screen.cells)
end

---@param events any[][] the parameters of a `redraw` notification
function Screen:redraw(events)
  for _, event in ipairs(events) do
    local handle = handlers[event[1]]
    for index = 2, handle and #event or 0 do
      handle(self, unpack(event[index]))
    end
  end
end

---Whether one line has all of these parts.
---@param ... string
---@return boolean
function Screen:shows(...)
  local parts = { ... }
  return vim.iter(self.lines):any(function(line)
    return vim.iter(parts):all(function(part)
      return line:find(part, 1, true) ~= nil
    end)
  end)
end

---The foreground of the first cell with this character.
---@param character string
---@return integer?
function Screen:colour_of(character)
  for _, row in ipairs(self.cells) do
    for _, cell in ipairs(row) do
      if cell.text == character then
        return self.highlights[cell.highlight].foreground
      end
    end
  end
end

return Screen
