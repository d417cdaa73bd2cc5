-- What needs no server: filetypes, syntax, comments, indentation and help.

local repository = require("support.repository")

local NO_SERVER = "vim.g.loaded_dve = true"

local UNUSUAL = [[
/* A brace {
     in a comment. */
byte x, // another {
  y;
process P
{
  state s,
    t;
  init s;
  trans
    s -> t {
      guard x == 1 &&
        y == 2;
      effect x = 0;
    },
    t -> s {};
}
for (i : 0 .. 1) {
  process Q(i);
}
property ltl p "G {x < 3}"
system async;]]

---@type test.Case[]
return {
  {
    name = "an .ltl file is ours only beside a model",
    files = { ["m.dve"] = "", ["m.ltl"] = "", ["OLD.DVE"] = "", ["OLD.LTL"] = "", ["other.ltl"] = "" },
    init = NO_SERVER,
    run = function(nvim)
      local expected =
        { ["m.dve"] = "dve", ["m.ltl"] = "dveltl", ["OLD.DVE"] = "dve", ["OLD.LTL"] = "dveltl", ["other.ltl"] = "" }
      for file, filetype in pairs(expected) do
        assert(nvim:lua("vim.cmd.edit(...); return vim.bo.filetype", file) == filetype, file)
      end
    end,
  },
  {
    name = "words are highlighted by their place",
    files = {
      ["m.dve"] = '// dve: fair\ninput byte key = 10; // guard\nprocess Phil(key i) {}\nproperty ltl p "GF R.done"',
      ["m.ltl"] = "Some process prose.\n#define a x > 5\n#property F a",
    },
    init = NO_SERVER,
    run = function(nvim)
      local group_at = [[
        local file, word = ...
        vim.cmd.edit(file)
        vim.fn.search("\\C\\V" .. word, "cw")
        return vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")]]
      for _, case in ipairs({
        { "m.dve", "fair", "dveOptions" },
        { "m.dve", "input", "dveType" },
        { "m.dve", "key =", "" },
        { "m.dve", "key i", "dveKeyword" },
        { "m.dve", "10", "dveNumber" },
        { "m.dve", "guard", "dveComment" },
        { "m.dve", "Phil", "dveName" },
        { "m.dve", "GF", "dveTemporal" },
        { "m.dve", "R.done", "dveFormula" },
        { "m.ltl", "process", "dveltlProse" },
        { "m.ltl", "#define", "dveltlDirective" },
        { "m.ltl", "5", "dveNumber" },
        { "m.ltl", "F a", "dveTemporal" },
      }) do
        local found = nvim:lua(group_at, case[1], case[2])
        assert(found == case[3], ("%s is %s"):format(case[2], found))
      end
    end,
  },
  {
    name = "indenting restores every example, and comments toggle",
    init = NO_SERVER,
    run = function(nvim)
      local reindent = [[
        vim.cmd("enew! | setfiletype dve")
        vim.fn.setline(1, vim.split(..., "\n"))
        vim.cmd("silent! vglobal/in a comment/left 7")
        vim.cmd("silent normal! gg=G")
        return table.concat(vim.fn.getline(1, "$"), "\n")]]
      local models = { UNUSUAL }
      for name in vim.fs.dir(repository.root .. "/examples") do
        table.insert(models, vim.endswith(name, ".dve") and repository.read("examples/" .. name) or nil)
      end
      assert(#models > 3)
      for _, model in ipairs(models) do
        local indented = nvim:lua(reindent, model)
        assert(indented == model, vim.diff(model, indented))
      end
      nvim:type("ggdGiprocess P {<CR>trans<CR>s -> t {};<CR>}<Esc>kgcc")
      nvim:sees("    // s -> t {};")
      assert(
        table.concat(nvim:lua("return vim.fn.getline(1, '$')"), "|") == "process P {|  trans|    // s -> t {};|}"
      )
    end,
  },
  {
    name = "the help opens, and its tags are up to date",
    run = function(nvim)
      nvim:type(":help dve<CR>")
      nvim:sees("Opening or writing a model verifies it")
      vim.fn.writefile(vim.split(repository.read("editors/nvim/doc/dve.txt"), "\n"), nvim.folder .. "/dve.txt")
      vim.cmd.helptags(nvim.folder)
      local tags = table.concat(vim.fn.readfile(nvim.folder .. "/tags"), "\n")
      assert(tags == repository.read("editors/nvim/doc/tags"), "run :helptags editors/nvim/doc")
    end,
  },
}
