-- Keeps inlay hints on screen up to date, which Neovim 0.11 does not do by itself.

local server = require("dve.server")

local M = {}

---Shows hints, except the one that the current step's lens would repeat on the same line.
---@param failure lsp.ResponseError?
---@param hints lsp.InlayHint[]?
---@param context lsp.HandlerContext
function M.show(failure, hints, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  if not client or client:is_stopped() then
    -- Neovim goes on asking after `shutdown`, when a server has to refuse.
    return
  end
  local function is_news(hint)
    return not (type(hint.label) == "string" and vim.startswith(hint.label, "◀ step"))
  end
  vim.lsp.handlers["textDocument/inlayHint"](failure, hints and vim.tbl_filter(is_news, hints), context)
end

---Neovim draws a line's hints once for each version of the text, unless they are switched off and on.
---Doing that when the new ones are at hand avoids a flicker.
---@param buffer integer
local function refresh(buffer)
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
      M.show(nil, hints, context)
    end
  end, buffer)
end

---@param client vim.lsp.Client
function M.refresh_all(client)
  for buffer in pairs(client.attached_buffers) do
    refresh(buffer)
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  if client:supports_method("textDocument/inlayHint") then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

return M
