-- Models that several cases use.

local M = {}

---Its property `served` is violated for one amount.
M.TELLER = require("support.repository").read("tests/lsp/teller.dve")

---The same, mended, with a wide character before the place that the cases edit.
M.SOUND = M.TELLER:gsub("asked != 7", "/* 😀 */ asked <= 200")

M.ENDLESS = [[
// dve: overflow=wrap
int a, b, c;
process P { state s; init s; trans
  s -> s { effect a = a + 1; }, s -> s { effect b = b + 1; }, s -> s { effect c = c + 1; };
}
system async;]]

return M
