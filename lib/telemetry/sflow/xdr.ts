/** Visits a list of tagged, length-prefixed structures. Returns false if one runs past `end`. */
export function forEachStructure(
  view: DataView,
  countOffset: number,
  end: number,
  visit: (tag: number, start: number, length: number) => void,
): boolean {
  if (countOffset + 4 > end) return false;
  let offset = countOffset + 4;
  for (let left = view.getUint32(countOffset); left > 0; left--) {
    if (offset + 8 > end) return false;
    const length = view.getUint32(offset + 4);
    if (offset + 8 + length > end) return false;
    // A tag's top 20 bits are an enterprise, so a vendor's structures match none of the standard numbers.
    visit(view.getUint32(offset), offset + 8, length);
    // XDR pads to four bytes, which a length need not include.
    offset += 8 + length + (-length & 3);
  }
  return true;
}
