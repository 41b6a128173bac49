// The names that protoc makes up.

/** The default JSON name of a field. */
export function jsonNameOf(fieldName: string): string {
  return fieldName.replace(/_+(.?)/g, (_, next: string) => next.toUpperCase());
}

/** The name of the message that stands for the entries of a map field. */
export function entryNameOf(fieldName: string): string {
  return `${jsonNameOf(`_${fieldName}`)}Entry`;
}

/** The name of the oneof that holds an optional field of proto3, given the names that are taken. */
export function oneofNameOf(fieldName: string, taken: ReadonlySet<string>): string {
  let name = fieldName.startsWith("_") ? fieldName : `_${fieldName}`;
  while (taken.has(name)) name = `X${name}`;
  return name;
}
