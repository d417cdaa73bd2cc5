-- Keeps lenses and inlay hints on screen up to date, which Neovim 0.11 does not do by itself.

local server = require("dve.server")

local M = {}

---By the sign that a lens begins with.
---@type table<string, string?>
local COLOURS =
  { ["✓"] = "DiagnosticOk", ["✗"] = "DiagnosticError", ["?"] = "DiagnosticWarn", ["▶"] = "DiagnosticInfo" }

---Neovim draws all lenses in one faint colour, in which a violation is easy to miss.
---@param client_id integer
---@param buffer integer
function M.colour_lenses(client_id, buffer)
  local namespace = vim.api.nvim_get_namespaces()["nvim.lsp.codelens:" .. client_id]
  if not namespace or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, namespace, 0, -1, { details = true })) do
    local chunks = vim.tbl_map(function(chunk)
      return { chunk[1], COLOURS[vim.fn.strcharpart(chunk[1], 0, 1)] or chunk[2] }
    end, assert(mark[4]).virt_text or {})
    local look = { id = mark[1], virt_text = chunks, hl_mode = "combine", strict = false }
    vim.api.nvim_buf_set_extmark(buffer, namespace, mark[2], 0, look)
  end
end

---Shows hints, except the one that the current step's lens would repeat on the same line.
---@param failure lsp.ResponseError?
---@param hints lsp.InlayHint[]?
---@param context lsp.HandlerContext
function M.show_hints(failure, hints, context)
  local function is_news(hint)
    return not (type(hint.label) == "string" and vim.startswith(hint.label, "◀ step"))
  end
  vim.lsp.handlers["textDocument/inlayHint"](failure, hints and vim.tbl_filter(is_news, hints), context)
end

---Neovim cuts a line's lenses off at the window's edge, so violations come first, each with the lenses that follow it.
---It uses the column only to sort them, and shuffles those that share one.
---@param lenses lsp.CodeLens[]
local function put_in_order(lenses)
  local violated_line
  for order, lens in ipairs(lenses) do
    local start = lens.range.start
    local title = (lens.command and lens.command.title or ""):gsub("^%(out of date%) ", "")
    local sign = vim.fn.strcharpart(title, 0, 1)
    if COLOURS[sign] then
      violated_line = sign == "✗" and start.line or nil
    end
    start.character = start.line == violated_line and order or order + #lenses
  end
end

---`vim.lsp.codelens.refresh` is dropped while another is in flight, so this sends its own request.
---@param buffer integer
local function refresh_lenses(buffer)
  local method = "textDocument/codeLens"
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  server.request_latest(method, params, function(lenses, context)
    if context.version == vim.lsp.util.buf_versions[buffer] then
      put_in_order(lenses or {})
      vim.lsp.handlers[method](nil, lenses, context)
      M.colour_lenses(context.client_id, buffer)
    end
  end, buffer)
end

---Neovim draws a line's hints once for each version of the text, unless they are switched off and on.
---Doing that when the new ones are at hand avoids a flicker.
---@param buffer integer
local function refresh_hints(buffer)
  local method, filter = "textDocument/inlayHint", { bufnr = buffer }
  local last = { line = vim.api.nvim_buf_line_count(buffer) - 1, character = vim.v.maxcol }
  local params = {
    textDocument = vim.lsp.util.make_text_document_params(buffer),
    range = { start = { line = 0, character = 0 }, ["end"] = last },
  }
  server.request_latest(method, params, function(hints, context)
    if vim.api.nvim_buf_is_loaded(buffer) and vim.lsp.inlay_hint.is_enabled(filter) then
      vim.lsp.inlay_hint.enable(false, filter)
      vim.lsp.inlay_hint.enable(true, filter)
      M.show_hints(nil, hints, context)
    end
  end, buffer)
end

---@param client vim.lsp.Client
function M.refresh_lenses(client)
  for buffer in pairs(client.attached_buffers) do
    refresh_lenses(buffer)
  end
end

---@param client vim.lsp.Client
function M.refresh_hints(client)
  for buffer in pairs(client.attached_buffers) do
    refresh_hints(buffer)
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  if client:supports_method("textDocument/inlayHint") then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
  refresh_lenses(buffer)
end

return M
