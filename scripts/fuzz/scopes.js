// Random schemas with very few names, so that they hide each other in every way.

/** Three files, of which the first may import the second, and that the third. */
export function tangledSchema(random) {
  const pick = (...items) => items[random(items.length)];
  const dotted = () => Array.from({ length: pick(1, 1, 2, 2, 3) }, () => pick(..."abc")).join(".");
  let count = 0;

  // Each file has one reference, since with more hardly any schema would be valid.
  function members(depth, references) {
    const parts = [..."abc"].map((name) => {
      const kind = random(depth > 2 ? 20 : 6);
      if (kind === 0) return `enum ${name} { V${count++} = 0; }`;
      if (kind === 1 && depth > 0) return `optional bool ${name} = ${++count};`;
      return kind === 2 || kind === 3
        ? `message ${name} { ${members(depth + 1, references)} }`
        : "";
    });
    return parts.join(" ") + (depth > 0 && references.length > 0 ? references.pop() : "");
  }

  function file(imports) {
    const references = random(2) ? [`optional ${pick("", "", "", ".")}${dotted()} f = 1000;`] : [];
    return `${pick("", `package ${dotted()};`, `package ${dotted()};`)} ${imports} ${members(0, references)}`;
  }

  return {
    first: file(pick("", 'import "second";', 'import "second";')),
    second: file(pick('import "third";', 'import public "third";')),
    third: file(""),
  };
}
