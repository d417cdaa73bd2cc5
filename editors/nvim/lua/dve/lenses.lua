-- Draws lenses at the ends of their lines. Neovim's own are faint, and not reliably kept up to date.

local server = require("dve.server")

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace("dve.lenses")

---By the sign that a lens begins with.
---@type table<string, string?>
local COLOURS =
  { ["✓"] = "DiagnosticOk", ["✗"] = "DiagnosticError", ["?"] = "DiagnosticWarn", ["▶"] = "DiagnosticInfo" }

---@type table<integer, lsp.CodeLens[]?>
local latest = {}

---@param buffer integer
---@return lsp.CodeLens[]
function M.of(buffer)
  return latest[buffer == 0 and vim.api.nvim_get_current_buf() or buffer] or {}
end

---The window's edge cuts a line's lenses off, so violations come first, each with the lenses that follow it.
---@param lenses lsp.CodeLens[]
---@return table<integer, string[]> titles by line
local function titles_by_line(lenses)
  local urgent, others, violated_line = {}, {}, nil
  for _, lens in ipairs(lenses) do
    local line, title = lens.range.start.line, assert(lens.command).title
    local sign = vim.fn.strcharpart((title:gsub("^%(out of date%) ", "")), 0, 1)
    if COLOURS[sign] then
      violated_line = sign == "✗" and line or nil
    end
    urgent[line], others[line] = urgent[line] or {}, others[line] or {}
    table.insert(line == violated_line and urgent[line] or others[line], title)
  end
  for line, titles in pairs(urgent) do
    vim.list_extend(titles, others[line])
  end
  return urgent
end

---Neovim 0.11 draws its own after running one, and later versions wherever the user has enabled them.
---@param client_id integer
---@param buffer integer
function M.hide_built_in(client_id, buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  local built_in = vim.lsp.codelens --[[@as table]]
  local namespace = vim.api.nvim_get_namespaces()["nvim.lsp.codelens:" .. client_id]
  if built_in.enable and #built_in.get({ bufnr = buffer }) > 0 then
    -- Enabling them for all buffers draws them even in one where they count as off.
    built_in.enable(true, { bufnr = buffer })
    built_in.enable(false, { bufnr = buffer })
  elseif namespace then
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
end

---@param buffer integer
function M.clear(buffer)
  latest[buffer] = nil
  if vim.api.nvim_buf_is_valid(buffer) then
    vim.api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
  end
end

---@param buffer integer
---@param lenses lsp.CodeLens[]
local function draw(buffer, lenses)
  M.clear(buffer)
  latest[buffer] = lenses
  for line, titles in pairs(titles_by_line(lenses)) do
    local chunks = {}
    for _, title in ipairs(titles) do
      table.insert(chunks, { title, COLOURS[vim.fn.strcharpart(title, 0, 1)] or "LspCodeLens" })
      table.insert(chunks, { " | ", "LspCodeLensSeparator" })
    end
    table.remove(chunks)
    local look = { virt_text = chunks, hl_mode = "combine", strict = false }
    vim.api.nvim_buf_set_extmark(buffer, NAMESPACE, line, 0, look)
  end
end

---@param buffer integer
function M.refresh(buffer)
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  server.request_latest("textDocument/codeLens", params, function(lenses, context)
    local is_current = context.version == vim.lsp.util.buf_versions[buffer]
    if is_current and vim.lsp.buf_is_attached(buffer, context.client_id) then
      draw(buffer, lenses or {})
      if vim.fn.has("nvim-0.12") == 0 then
        -- There `vim.lsp.codelens.run` does not ask the server.
        vim.lsp.codelens.save(lenses, buffer, context.client_id)
      end
    end
  end, buffer)
end

---@param client vim.lsp.Client
function M.refresh_all(client)
  for buffer in pairs(client.attached_buffers) do
    M.refresh(buffer)
  end
end

return M
