import type { Advice, ParseError } from "../../../core/errors/parse-error.js";
import { quote } from "../../../core/errors/printable.js";
import { closest, didYouMean } from "../../../core/errors/suggest.js";
import { builtInFileOf } from "../built-in.js";
import { SCALARS } from "../descriptors.js";
import { errorAt, type Location, partOf, relatedTo } from "../schema-file.js";
import {
  type Declaration,
  descend,
  type Filter,
  isType,
  locationOf,
  lookUp,
  nounOf,
  quoteName,
  rootOf,
  type Scope,
  scopesAround,
  startOf,
  type TypeDeclaration,
} from "./symbols.js";

const FOREIGN_SCALARS = new Map(
  Object.entries({ int: "int32", integer: "int32", long: "int64", boolean: "bool", str: "string" }),
);

/** The error for a name that means no type in a scope, with the likeliest cause. */
export function unknownType(
  name: string,
  scope: Scope,
  isVisible: Filter,
  at: Location,
): ParseError {
  const written = quote(name, 200);
  const error = (reason: string, advice?: Advice, other?: Declaration): ParseError => {
    const related = other && relatedTo(locationOf(other), "declared here");
    return errorAt(at, reason, { code: "UNKNOWN_TYPE", ...advice, related });
  };

  const unseen = lookUp(name, scope, () => true);
  const declaringFile = isType(unseen) ? unseen.file.descriptor.name : builtInFileOf(name);
  const outer = scopesAround(scope)
    .map((start) => descend(start, name))
    .find((found) => isType(found) && isVisible(found));
  if (outer && !name.startsWith(".")) {
    const start = startOf(name, scope, isVisible);
    const meant = quoteName({ fullName: `${start.fullName}.${name}` });
    const offer = didYouMean(outer.fullName, partOf(at, name));
    return error(`${written} means ${meant} here, which is not a type`, offer);
  }
  if (declaringFile) {
    const file = quote(declaringFile, 200);
    const reason = `${written} is declared in ${file}, which this file does not import`;
    return error(reason, { hint: `add: import ${file};` }, isType(unseen) ? unseen : undefined);
  }
  const other = lookUp(name, scope, isVisible);
  if (other) return error(`${written} is ${nounOf(other)}, not a type`, undefined, other);
  const offer = didYouMean(suggestion(name, scope, isVisible), partOf(at, name));
  return error(`there is no type ${written}`, offer);
}

// For the unknown name `a.Foo`, this suggests a type `Foo` of another scope if there is one.
// Otherwise it suggests the type whose name is spelt most like `Foo`.
function suggestion(name: string, scope: Scope, isVisible: Filter): string | undefined {
  const scopes = new Set([rootOf(scope)]);
  const types: TypeDeclaration[] = [];
  for (const { members } of scopes) {
    for (const member of members?.values() ?? []) {
      if (member.members) scopes.add(member);
      if (isType(member) && isVisible(member)) types.push(member);
    }
  }
  const last = name.slice(name.lastIndexOf(".") + 1);
  const scalars = last === name ? Object.keys(SCALARS) : [];
  const names = types.map(({ node }) => node.name);
  const best = names.includes(last)
    ? last
    : (FOREIGN_SCALARS.get(name) ?? closest(last, [...names, ...scalars]));
  const respelled = name.slice(0, name.length - last.length) + best;
  if (best && isType(lookUp(respelled, scope, isVisible))) return respelled;
  return types.find(({ node }) => node.name === best)?.fullName.slice(1) ?? best;
}
