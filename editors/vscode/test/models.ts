/** Everything holds, until the guard on line 19 lets one sale too many through. */
export const SHOP = `input byte stock = 1..3;
byte sold;
channel {byte} order;

process Customer {
  state ready;
  init ready;
  trans
    ready -> ready { sync order!1; };
}

process Shop {
  byte wanted;
  state open, serving;
  init open;
  assert open: sold <= stock;
  trans
    open -> serving { sync order?wanted; },
    serving -> open { guard sold < stock; effect sold = sold + wanted; },
    serving -> open { guard sold >= stock; },
    serving -> serving { guard sold > 100; };
}

system async;
`;

export const OVERSELLING = SHOP.replace("sold < stock", "sold <= stock");

/** Its one run deadlocks after 10,000 steps. */
export const LONG_RUN = `channel {int} ball;
process Server {
  int sent;
  state idle, ready;
  init idle;
  trans
    idle -> ready { guard sent < 5000; effect sent = sent + 1; },
    ready -> idle { sync ball!sent; };
}
process Wall {
  int got;
  state up;
  init up;
  trans
    up -> up { sync ball?got; };
}
system async;
`;

/** Its one run sends a message through a buffer, and then loops from step 3 on. */
export const LASSO = `channel {byte} queue[1];
process Writer {
  state fresh, done;
  init fresh;
  trans fresh -> done { sync queue!7; };
}
process Reader {
  byte got;
  state waiting, tick, tock;
  init waiting;
  trans
    waiting -> tick { sync queue?got; },
    tick -> tock {},
    tock -> tick {};
}
system async;
`;

/** `<b>` is two comparisons, `&lt` a conjunction of bits, and `P$(0)` an instance. */
export const MARKUP = `/// <b>bold</b> [link](command:dve.showLog)
byte a = 1, b = 2, lt = 1;
process P$(key i) {
  state node, edge;
  init node;
  assert edge: a<b>lt;
  trans
    node -> edge { guard a<b>0 &lt; effect a = 0; },
    edge -> edge {};
}
process P$(0);
system async;
`;

/** Its search outlasts any test. */
export const ENDLESS = `int a, b, c;
process P {
  state s;
  init s;
  trans
    s -> s { effect a = (a + 1) % 30000; },
    s -> s { effect b = (b + 1) % 30000; },
    s -> s { effect c = (c + 1) % 30000; };
}
system async;
`;
