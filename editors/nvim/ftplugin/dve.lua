if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,://"
vim.opt_local.formatoptions:remove("t")
vim.opt_local.formatoptions:append("croql")
vim.b.undo_ftplugin = "setlocal commentstring< comments< formatoptions<"

if vim.g.dve_recommended_style ~= false and vim.g.dve_recommended_style ~= 0 then
  vim.bo.expandtab, vim.bo.shiftwidth, vim.bo.softtabstop = true, 2, -1
  vim.b.undo_ftplugin = vim.b.undo_ftplugin .. " expandtab< shiftwidth< softtabstop<"
end
