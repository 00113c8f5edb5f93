/** Bounds on a value's shape, which are the same whether it comes as Avro, JSON or a rule's row. */

/** Far past any event or parameter, and far short of what overflows a recursive reader's stack. */
export const MAX_NESTING = 64;

/** A value may take a byte or none to write and sixty to hold, so length alone bounds no memory. */
export const MAX_VALUES = 1_000_000;
