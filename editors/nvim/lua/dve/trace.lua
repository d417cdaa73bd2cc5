-- Follows the selected counterexample of one model, in the side windows and the quickfix list.
-- The server owns the current step: a move here is sent to it, and shown when it reports back.

local panel = require("dve.trace.panel")
local quickfix = require("dve.trace.quickfix")
local rows = require("dve.trace.rows")
local server = require("dve.server")
local status = require("dve.status")

local M = {}

---@type string?
local model
---@type dve.Counterexample?
local shown
---The version of the model that `shown` has the positions of.
---@type integer?
local shown_for

---@param uri string
---@param params? table
---@return table
local function about(uri, params)
  params = params or {}
  params.textDocument = { uri = uri }
  return params
end

---The model, if the cursor is in a window that shows its counterexample.
---@return string?
function M.model_of_window()
  return (panel.has_focus() or vim.bo.buftype == "quickfix") and model or nil
end

---Puts the cursor of a source window on `location`. The focus goes there unless it is in the trace.
---@param location lsp.Location
---@return integer window
function M.reveal(location)
  local buffer = vim.uri_to_bufnr(location.uri)
  local window = vim.api.nvim_get_current_buf() == buffer and vim.api.nvim_get_current_win()
    or vim.fn.bufwinid(buffer)
  local function is_for_files(it)
    return vim.bo[vim.api.nvim_win_get_buf(it)].buftype == ""
  end
  if window == -1 then
    window = vim.tbl_filter(
      is_for_files,
      { vim.api.nvim_get_current_win(), unpack(vim.api.nvim_tabpage_list_wins(0)) }
    )[1] or vim.api.nvim_open_win(buffer, false, { win = -1, split = "left" })
    vim.bo[buffer].buflisted = true
    vim.api.nvim_win_set_buf(window, buffer)
  end
  vim.api.nvim_win_call(window, function()
    vim.fn.cursor(location.range.start.line + 1, location.range.start.character + 1)
    vim.cmd.normal({ "zv", bang = true })
  end)
  if not M.model_of_window() then
    vim.api.nvim_set_current_win(window)
  end
  return window
end

---@param row dve.Row?
---@param on_selected fun(selection: dve.Selection)
local function select_step(row, on_selected)
  if model and shown and row and row.step then
    local step = { search = shown.search, result = shown.result, step = row.step }
    server.request_latest("dve/setStep", about(model, step), on_selected)
  end
end

---@param uri string
---@param selection dve.Selection
local function show_step(uri, selection)
  panel.mark(selection.step)
  quickfix.mark(selection.step)
  if panel.is_open() then
    server.request_latest("dve/values", about(uri), panel.show_values)
  end
end

---After an edit the counterexample is fetched again, for its new positions.
---@param now dve.Status
---@param selection dve.Selection
---@return boolean
local function is_shown(now, selection)
  local is_same_run = shown ~= nil and shown.search == selection.search and shown.result == selection.result
  return is_same_run and shown_for == now.version and assert(shown).outOfDate == now.outOfDate
end

---@param now dve.Status
---@param name string
---@return lsp.Location?
local function violation_in(now, name)
  for _, result in ipairs(now.results) do
    if result.name == name then
      return result.location
    end
  end
end

---Brings everything in line with the model's status.
local function update()
  local uri = model
  if not uri then
    return
  end
  local now = status.of_uri(uri)
  local selection = now and now.selection
  if not now or not selection then
    shown = nil
    panel.show_nothing(now and now.text or "the model is closed")
    quickfix.clear()
  elseif is_shown(now, selection) then
    show_step(uri, selection)
  elseif vim.fn.mode() ~= "i" or not shown or shown.outOfDate ~= now.outOfDate then
    server.request_latest("dve/counterexample", about(uri), function(counterexample)
      local latest = status.of_uri(uri)
      if model == uri and counterexample and latest and latest.selection then
        shown, shown_for = counterexample, now.version
        local lines = rows.of(counterexample)
        panel.show(counterexample, lines)
        quickfix.fill(counterexample, lines, violation_in(latest, counterexample.result) or latest.selection.location)
        show_step(uri, latest.selection)
      end
    end)
  end
end

---@param now dve.Status
local function follow(now)
  local group = vim.api.nvim_create_augroup("dve.trace", {})
  vim.api.nvim_create_autocmd("User", { group = group, pattern = "DveStatus", callback = update })
  -- A long counterexample is too much to fetch for each key that is typed.
  vim.api.nvim_create_autocmd("ModeChanged", { group = group, pattern = "i:n", callback = update })
  -- No event tells of a move in the quickfix list.
  vim.api.nvim_create_autocmd("SafeState", {
    group = group,
    callback = function()
      select_step(quickfix.moved_to(), function() end)
    end,
  })
  local function place_of(row)
    return row.range and { uri = now.model, range = row.range }
  end
  model, shown = now.model, nil
  quickfix.claim()
  panel.open({
    on_move = function(row)
      select_step(row, function(selection)
        if panel.has_focus() then
          M.reveal(place_of(row) or selection.location)
        end
      end)
    end,
    on_enter = function(row)
      select_step(row, function(selection)
        vim.api.nvim_set_current_win(M.reveal(place_of(row) or selection.location))
      end)
    end,
  })
  update()
end

---Opens the trace of a result, or else of the selected counterexample.
---@param uri string
---@param result? string
function M.open(uri, result)
  local function open()
    server.request("dve/status", about(uri), function(now)
      if now.selection then
        follow(now)
      else
        server.warn(("there is no counterexample (%s)"):format(now.text))
      end
    end)
  end
  if result then
    server.request("dve/setStep", about(uri, { result = result }), open)
  else
    open()
  end
end

---Runs one of the server's commands that move the current step.
---@param uri string
---@param command string
function M.move(uri, command)
  server.request("workspace/executeCommand", { command = command, arguments = { uri } }, function()
    if panel.has_focus() then
      server.request_latest("dve/status", about(uri), function(now)
        panel.put_cursor(now.selection and now.selection.step)
      end)
    end
  end)
end

return M
