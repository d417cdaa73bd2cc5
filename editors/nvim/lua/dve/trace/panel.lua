-- The side windows: the steps of a counterexample, and below them the values at the current step.

local rows_of = require("dve.trace.rows")

local M = {}

local MAX_WIDTH = 48
local namespace = vim.api.nvim_create_namespace("dve.trace")

---@class dve.Panel
---@field steps integer the upper window
---@field values integer the lower window
---@field rows dve.Row[]
---@field is_new boolean whether the cursor has yet to be put on the current step
---@field cursor_row dve.Row? where the cursor was last seen, or put

---@type dve.Panel?
local panel

---@return boolean
function M.is_open()
  return panel ~= nil
end

---@return boolean
function M.has_focus()
  local window = vim.api.nvim_get_current_win()
  return panel ~= nil and (window == panel.steps or window == panel.values)
end

local function close()
  local windows = panel and { panel.values, panel.steps } or {}
  panel = nil
  for _, window in ipairs(windows) do
    if vim.api.nvim_win_is_valid(window) and not pcall(vim.api.nvim_win_close, window, true) then
      -- The last window cannot be closed.
      vim.wo[window].winfixbuf = false
      vim.api.nvim_win_call(window, vim.cmd.enew)
    end
  end
end

---@param name string
---@param place vim.api.keyset.win_config
---@return integer window
local function open_window(name, place)
  local buffer = vim.api.nvim_create_buf(false, true)
  local window = vim.api.nvim_open_win(buffer, false, place)
  vim.api.nvim_buf_set_name(buffer, "dve://" .. name)
  vim.bo[buffer].bufhidden, vim.bo[buffer].modifiable, vim.bo[buffer].undolevels = "wipe", false, -1
  local options = vim.wo[window][0]
  options.number, options.relativenumber, options.list, options.spell = false, false, false, false
  options.signcolumn, options.foldcolumn, options.colorcolumn, options.fillchars = "yes:1", "0", "", "eob: "
  options.wrap, options.linebreak, options.breakindent = true, true, true
  options.winfixwidth, options.winfixbuf = true, true
  vim.bo[buffer].filetype = "dvetrace"
  vim.keymap.set("n", "q", close, { buffer = buffer, nowait = true, desc = "Close the trace" })
  vim.api.nvim_create_autocmd("BufWipeout", {
    buffer = buffer,
    callback = vim.schedule_wrap(function()
      if panel and (panel.steps == window or panel.values == window) then
        close()
      end
    end),
  })
  return window
end

---Opens the windows in the current tab page, and moves into them.
---@param events { on_move: fun(row: dve.Row), on_enter: fun(row: dve.Row?) }
function M.open(events)
  close()
  local width = math.min(MAX_WIDTH, math.floor(vim.o.columns * 0.4))
  local steps = open_window("steps", { win = -1, split = "right", width = width })
  local height = math.max(1, math.floor(vim.api.nvim_win_get_height(steps) * 0.4))
  local values = open_window("values", { win = steps, split = "below", height = height })
  local opened = { steps = steps, values = values, rows = {}, is_new = true } ---@type dve.Panel
  panel = opened

  local buffer = vim.api.nvim_win_get_buf(steps)
  vim.api.nvim_create_autocmd("CursorMoved", {
    buffer = buffer,
    callback = function()
      local row = opened.rows[vim.fn.line(".")]
      if row and row ~= opened.cursor_row then
        opened.cursor_row = row
        events.on_move(row)
      end
    end,
  })
  vim.keymap.set("n", "<CR>", function()
    events.on_enter(opened.rows[vim.fn.line(".")])
  end, { buffer = buffer, desc = "Go to this step's transition" })
  vim.keymap.set("n", "]]", "<Plug>(dve-next)", { buffer = buffer, desc = "Next step" })
  vim.keymap.set("n", "[[", "<Plug>(dve-prev)", { buffer = buffer, desc = "Previous step" })
  vim.api.nvim_set_current_win(steps)
end

---@param window integer
---@param title string
---@param rows dve.Row[]
---@return integer buffer
local function write(window, title, rows)
  local buffer = vim.api.nvim_win_get_buf(window)
  local lines = vim.tbl_map(function(row)
    return (row.text:gsub("\n", " "))
  end, rows)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, lines)
  vim.bo[buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  vim.wo[window][0].winbar = " " .. title:gsub("%%", "%%%%")
  return buffer
end

---The panel, unless one of its windows is just being closed.
---@return dve.Panel?
local function intact()
  return panel and vim.api.nvim_win_is_valid(panel.steps) and vim.api.nvim_win_is_valid(panel.values) and panel or nil
end

---@param counterexample dve.Counterexample
---@param rows dve.Row[]
function M.show(counterexample, rows)
  local it = intact()
  if it then
    it.rows, it.is_new = rows, true
    write(it.steps, rows_of.title(counterexample), rows)
  end
end

---@param why string
function M.show_nothing(why)
  local it = intact()
  if it then
    it.rows = {}
    write(it.steps, "Trace", { { text = ("No counterexample (%s)"):format(why) } })
    write(it.values, "Values", {})
  end
end

---@param values dve.Values?
function M.show_values(values)
  local it = intact()
  if not it or not values or #it.rows == 0 then
    return
  end
  local title = values.step == 0 and "Values at the start" or "Values after step " .. values.step
  local rows = rows_of.of_values(values.values)
  local buffer = write(it.values, title .. (values.outOfDate and " (out of date)" or ""), rows)
  for line, row in ipairs(rows) do
    if row.changed then
      local mark = { sign_text = "•", sign_hl_group = "DiagnosticInfo", line_hl_group = "DveChangedValue" }
      vim.api.nvim_buf_set_extmark(buffer, namespace, line - 1, 0, mark)
    end
  end
end

---@param rows dve.Row[]
---@param step integer?
---@return integer[]
local function lines_of(rows, step)
  local lines = {}
  for line, row in ipairs(rows) do
    if step and row.step == step then
      table.insert(lines, line)
    end
  end
  return lines
end

---@param step integer?
function M.put_cursor(step)
  local it = intact()
  local line = it and lines_of(it.rows, step)[1]
  if it and line then
    it.cursor_row, it.is_new = it.rows[line], false
    vim.api.nvim_win_set_cursor(it.steps, { line, 0 })
  end
end

---Marks the current step. The cursor follows, unless the user is moving it and may be ahead.
---@param step integer
function M.mark(step)
  local it = intact()
  if not it then
    return
  end
  local buffer = vim.api.nvim_win_get_buf(it.steps)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for index, line in ipairs(lines_of(it.rows, step)) do
    local mark =
      { line_hl_group = "DveCurrentStep", sign_text = index == 1 and "▶" or nil, sign_hl_group = "DiagnosticInfo" }
    vim.api.nvim_buf_set_extmark(buffer, namespace, line - 1, 0, mark)
  end
  if it.is_new or vim.api.nvim_get_current_win() ~= it.steps then
    M.put_cursor(step)
  end
end

return M
