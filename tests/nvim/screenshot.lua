-- Writes the screen of a Neovim that shows a counterexample as an HTML page, for `cargo xtask screenshots`.
-- The argument is the page's path.

package.path = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2))) .. "/?.lua;" .. package.path
local Session = require("support.session")

local nvim = Session.start({
  files = { ["teller.dve"] = require("support.models").TELLER },
  init = [[
    vim.o.cmdheight = 0
    vim.opt.fillchars = { eob = " " }]],
  width = 180,
  height = 30,
})
nvim:type(":edit teller.dve<CR>")
nvim:sees("1 violated")
nvim:type(":Dve trace<CR>")
nvim:sees("Values at the start")
nvim:type("]]")
nvim:sees("Values after step 1")
nvim:sees("▶ step 1 of 3")
nvim:sees("byte asked now 7")

---@param cell test.Cell
---@return string
local function html(cell)
  local look = vim.tbl_extend("keep", nvim.screen.highlights[cell.highlight], nvim.screen.highlights[0])
  local colours = look.reverse and { look.background, look.foreground } or { look.foreground, look.background }
  local style = ("color:#%06x;background:#%06x"):format(unpack(colours))
    .. (look.bold and ";font-weight:bold" or "")
    .. (look.italic and ";font-style:italic" or "")
    .. (
      (look.underline or look.undercurl) and (";text-decoration:underline #%06x"):format(look.special or colours[1])
      or ""
    )
  return ('<span style="%s">%s</span>'):format(style, cell.text:gsub("[&<]", { ["&"] = "&amp;", ["<"] = "&lt;" }))
end

local page = {
  '<meta charset="utf-8"><style>',
  ("body { margin: 0; padding: 8px; background: #%06x }"):format(nvim.screen.highlights[0].background),
  'div { display: flex; font: 15px/18px "DejaVu Sans Mono"; white-space: pre } span { flex: none; width: 9px }',
  "</style>",
}
for _, row in ipairs(nvim.screen.cells) do
  table.insert(page, "<div>" .. table.concat(vim.tbl_map(html, row)) .. "</div>")
end
assert(nvim:quit() == "")
vim.fn.writefile(page, arg[1])
