-- Commands, mappings and the server's activation. The modules are loaded only when they are used.

if vim.g.loaded_dve then
  return
end
vim.g.loaded_dve = true

if vim.fn.has("nvim-0.11.2") == 0 then
  vim.notify("dve: the plugin needs Neovim 0.11.2 or later", vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command("Dve", function(command)
  require("dve.commands").run(command.fargs)
end, {
  desc = "Verify a DVE model, or go through its counterexample",
  nargs = "+",
  bar = true,
  complete = function(lead, line, column)
    return require("dve.commands").complete(lead, line:sub(1, column))
  end,
})

for _, name in ipairs({ "verify", "cancel", "trace", "next", "prev" }) do
  vim.keymap.set("n", ("<Plug>(dve-%s)"):format(name), ("<Cmd>Dve %s<CR>"):format(name), { desc = "Dve " .. name })
end

local group = vim.api.nvim_create_augroup("dve", {})

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = { "dve", "dveltl" },
  callback = function()
    require("dve.server").warn_if_missing()
    require("dve.dap").register()
  end,
})

vim.api.nvim_create_autocmd({ "LspAttach", "LspDetach", "LspNotify", "LspRequest" }, {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if not client or client.name ~= "dve" then
      return
    elseif event.event == "LspAttach" then
      require("dve.hints").attach(client, event.buf)
      require("dve.lenses").refresh(event.buf)
    elseif event.event == "LspDetach" then
      require("dve.status").forget(event.buf)
      require("dve.lenses").clear(event.buf)
    elseif event.data.method == "textDocument/didChange" then
      require("dve.lenses").refresh_all(client)
    elseif event.event == "LspRequest" and event.data.request.method == "textDocument/codeLens" then
      vim.schedule_wrap(require("dve.lenses").hide_built_in)(client.id, event.buf)
    end
  end,
})

vim.lsp.enable("dve")
