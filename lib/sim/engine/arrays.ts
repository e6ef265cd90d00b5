/** A copy with room for as much again. */
export function doubled<Values extends Int32Array | Float64Array>(values: Values): Values {
  const larger = new (values.constructor as new (length: number) => Values)(values.length * 2);
  larger.set(values);
  return larger;
}

/** For a field that will hold fractions. Started at 0, V8 would take it for an integer and later recompile its users. */
export const REAL_ZERO = -0;
