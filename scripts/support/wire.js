// Binary messages put together by hand, for shapes that no encoder would write.

/** The bytes of a whole number below 2^32, as a varint. */
export function varint(value) {
  const bytes = [];
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value];
}

/** A field with a length. */
export function delimited(number, content) {
  const bytes = Buffer.from(content);
  return Buffer.concat([Buffer.from([...varint(8 * number + 2), ...varint(bytes.length)]), bytes]);
}

/**
 * Messages inside one another, `times` over. Each step is a field number, or that and the bytes
 * which come before the field. The first step is the outermost.
 */
export function nested(steps, times, innermost = []) {
  const parts = [Buffer.from(innermost)];
  let size = innermost.length;
  for (let i = steps.length * times - 1; i >= 0; i--) {
    const [number, before = []] = [steps[i % steps.length]].flat();
    parts.push(Buffer.from([...before, ...varint(8 * number + 2), ...varint(size)]));
    size += parts.at(-1).length;
  }
  return Buffer.concat(parts.reverse());
}

/** Groups inside one another. */
export function nestedGroups(number, times) {
  const tags = [3, 4].map((wireType) => Buffer.from(varint(8 * number + wireType)));
  return Buffer.concat(tags.map((tag) => Buffer.alloc(tag.length * times, tag)));
}
