if exists('b:current_syntax')
  finish
endif

runtime! syntax/dve.vim

syntax match dveltlProse /^.\+/ contains=@Spell
syntax region dveltlDefine matchgroup=dveltlDirective start=/^\s*#define\>/ end=/$/ keepend
      \ contains=dveOperator,dveNumber,dveBoolean,dveWordOperator,dveComment
syntax region dveltlProperty matchgroup=dveltlDirective start=/^\s*#property\>/ end=/$/ keepend
      \ contains=dveTemporal,dveOperator,dveNumber,dveBoolean,dveWordOperator,dveComment

highlight default link dveltlProse Comment
highlight default link dveltlDirective PreProc

let b:current_syntax = 'dveltl'
