-- A Neovim that is driven by keys and watched through its screen.

local repository = require("support.repository")
local Screen = require("support.screen")

---Only a failing test waits this long, so it can be generous to a busy machine.
local PATIENCE = 60000

local PLUGIN = ([[
vim.opt.runtimepath:prepend(%q)
vim.o.statusline = "%%t%%=%%{v:lua.require'dve'.statusline()} "
]]):format(repository.root .. "/editors/nvim")

---@class test.Session
---@field screen test.Screen
---@field folder string its working directory
---@field private process vim.SystemObj
---@field private responses table<integer, any[]>
---@field private requests integer
local Session = {}
Session.__index = Session

---@param session test.Session
---@return fun(error: string?, bytes: string?)
local function receiver(session)
  local unpack_next = vim.mpack.Unpacker()
  return function(_, bytes)
    local position = 1
    while bytes and position <= #bytes do
      local message
      message, position = unpack_next(bytes, position)
      if message and message[1] == 1 then
        session.responses[message[2]] = message
      elseif message and message[2] == "redraw" then
        session.screen:redraw(message[3])
      end
    end
  end
end

---@class test.Options
---@field model? string saved as `m.dve`, and opened
---@field files? table<string, string>
---@field init? string Lua, as in the user's configuration
---@field without_plugin? boolean
---@field width? integer
---@field height? integer

---Starts a Neovim that finds `dve` on its PATH. The plugin's words are in its status line.
---@param options test.Options
---@return test.Session
function Session.start(options)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder .. "/bin", "p")
  assert(vim.uv.fs_symlink(assert(vim.env.DVE_BINARY, "DVE_BINARY is not set"), folder .. "/bin/dve"))
  local configuration = (options.without_plugin and "" or PLUGIN) .. (options.init or "")
  local own = { ["init.lua"] = configuration, ["m.dve"] = options.model }
  for name, text in pairs(vim.tbl_extend("error", own, options.files or {})) do
    vim.fn.writefile(vim.split(text, "\n"), folder .. "/" .. name)
  end
  local session = setmetatable({ screen = Screen.new(), folder = folder, responses = {}, requests = 0 }, Session)
  session.process = vim.system({ vim.v.progpath, "--clean", "-n", "--embed", "--cmd", "source init.lua" }, {
    cwd = folder,
    env = { PATH = folder .. "/bin:" .. vim.env.PATH },
    stdin = true,
    stdout = receiver(session),
  })
  session:call("nvim_ui_attach", options.width or 170, options.height or 45, { ext_linegrid = true })
  if options.model then
    session:type(":edit m.dve<CR>")
  end
  return session
end

---Waits until `look` finds something, or fails with the screen.
---@param what string
---@param look fun(): any
---@return any
function Session:eventually(what, look)
  local deadline = vim.uv.hrtime() + PATIENCE * 1e6
  while vim.uv.hrtime() < deadline do
    local found = look()
    if found then
      return found
    end
    vim.wait(10)
  end
  error(("waited in vain for %s, with this screen:\n%s"):format(what, table.concat(self.screen.lines, "\n")), 2)
end

---@param method string
---@param ... any
---@return any
function Session:call(method, ...)
  self.requests = self.requests + 1
  local id = self.requests
  self.process:write(vim.mpack.encode({ 0, id, method, { ... } }))
  local response = self:eventually("an answer to " .. method, function()
    return self.responses[id]
  end)
  assert(response[3] == vim.NIL, vim.inspect(response[3]))
  return response[4] ~= vim.NIL and response[4] or nil
end

---@param code string
---@param ... any
---@return any
function Session:lua(code, ...)
  return self:call("nvim_exec_lua", code, { ... })
end

---@param keys string
function Session:type(keys)
  self:call("nvim_input", keys)
end

---Waits for a line of the screen with all of these parts.
---@param ... string
function Session:sees(...)
  local parts = { ... }
  self:eventually(table.concat(parts, " … "), function()
    return self.screen:shows(unpack(parts))
  end)
end

---@param part string
function Session:sees_no(part)
  self:eventually(part .. " to go", function()
    return not self.screen:shows(part)
  end)
end

---Waits until the cursor of the window with this file is on a line with `part`.
---@param file string
---@param part string
function Session:has_cursor_on(file, part)
  self:eventually(("the cursor of %s on %s"):format(file, part), function()
    local line = self:lua("return vim.fn.getbufline(..., vim.fn.line('.', vim.fn.bufwinid(...)))[1]", file)
    return line and line:find(part, 1, true)
  end)
end

---Quits, which also ends the server, and gives the last error that the user was shown.
---@return string
function Session:quit()
  self:type([[<C-\><C-N>]])
  local messages = self:lua("return vim.v.errmsg")
  self.process:write(vim.mpack.encode({ 2, "nvim_command", { "qall!" } }))
  self.process:wait(PATIENCE)
  return messages
end

return Session
