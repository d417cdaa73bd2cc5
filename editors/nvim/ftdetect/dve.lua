---Other tools have `.ltl` files too. Ours stand beside a model.
---@param path string
---@return string?
local function properties(path)
  local stem = path:sub(1, -5)
  for _, extension in ipairs({ ".dve", ".DVE", ".Dve" }) do
    if vim.fn.filereadable(stem .. extension) == 1 then
      return "dveltl"
    end
  end
end

vim.filetype.add({
  extension = { dve = "dve" },
  pattern = { [".*%.[dD][vV][eE]"] = "dve", [".*%.[lL][tT][lL]"] = properties },
})
