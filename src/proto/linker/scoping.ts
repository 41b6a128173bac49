// protoc's rule for what a type name means.
import type { Declaration, Scope } from "./symbols.js";

/** A message or an enum. */
export type TypeDeclaration = Declaration<"message" | "enum">;

/** Whether a declaration counts. One in a file that is not imported does not. */
export type Filter = (declaration: Declaration) => boolean;

/** Whether a declaration is a message or an enum. */
export function isType(declaration: Declaration | undefined): declaration is TypeDeclaration {
  return declaration?.kind === "message" || declaration?.kind === "enum";
}

/** A scope and all those around it, from the inside out. */
export function scopesAround(scope: Scope): Scope[] {
  const scopes = [scope];
  for (let outer = scope.parent; outer; outer = outer.parent) scopes.push(outer);
  return scopes;
}

/** What a name means in a scope. */
export function lookUp(name: string, scope: Scope, counts: Filter): Declaration | undefined {
  const found = descend(startOf(name, scope, counts), name);
  return found && counts(found) ? found : undefined;
}

/**
 * The scope that a name starts from: the innermost that has its first part. The other parts have no
 * say, so an inner `a` hides an outer `a.B` even if it has no `B`.
 */
export function startOf(name: string, scope: Scope, counts: Filter): Scope {
  const dot = name.indexOf(".");
  const first = dot < 0 ? name : name.slice(0, dot);
  let start = scope;
  for (; start.parent; start = start.parent) {
    const member = start.members?.get(first);
    if (!member || !counts(member)) continue;
    if (isType(member) || (dot > 0 && /package|service/.test(member.kind))) break;
  }
  return start;
}

/** What a name leads to from a scope, with no search. */
export function descend(scope: Scope, name: string): Declaration | undefined {
  const [first, ...rest] = name.replace(/^\./, "").split(".");
  return rest.reduce((found, part) => found?.members?.get(part), scope.members?.get(first));
}
