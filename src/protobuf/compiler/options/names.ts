// Resolves the names in custom options, and explains why a name cannot be resolved.
import type { Advice } from "../../../core/errors/parse-error.js";
import { quote } from "../../../core/errors/printable.js";
import { closest, didYouMean } from "../../../core/errors/suggest.js";
import { lazy, memo } from "../../../core/util/caches.js";
import { closestType, listOfFields } from "../../message/errors.js";
import { ANY, Kind, type MessagePlan, type Resolver } from "../../message/plan.js";
import { filesSeenBy, type Linked, visibleIn } from "../linker/link.js";
import {
  type Declaration,
  descend,
  type FieldDeclaration,
  type Filter,
  lookUp,
  nounOf,
  quoteName,
  type Scope,
  scopesAround,
} from "../linker/symbols.js";
import type { NamePart, SchemaFile } from "../schema-file.js";
import { containerOf, fieldPlanOf, messagePlanOf, typeOf } from "./plans.js";

/** Why a part of an option's name is wrong. */
type Mistake = Advice & { readonly reason: string; readonly code: string };

/**
 * Accepts every declaration. The look-up of an option's name stops at the nearest declaration of
 * any kind, whereas the look-up of a type's name skips all that are not types.
 */
const ANY_KIND: Filter = () => true;

/**
 * The most names that are compared for suggestions in one file. Without a limit, thousands of
 * mistakes against thousands of names would take minutes.
 */
const MOST_CANDIDATES = 500_000;

/**
 * The names that one file can use in its options. It is also the `Resolver` with which the text
 * reader finds extensions and Any types in the file's aggregates.
 */
export class OptionNames implements Resolver {
  readonly advice = "import the file that declares it";
  readonly #root: Scope;
  readonly #isVisible: Filter;
  /** For suggestions: the full names of the visible messages, and of the extensions of a type. */
  readonly #typeNames: () => string[];
  readonly #extensionNames: (typeName: string) => string[];
  #candidatesLeft = MOST_CANDIDATES;

  constructor(file: SchemaFile, { root, declared }: Linked) {
    const withOptionImports = filesSeenBy(file, file.imports);
    const seesField = visibleIn(withOptionImports, declared);
    const seesType = visibleIn(filesSeenBy(file), declared);
    this.#root = root;
    this.#isVisible = (found) =>
      found.kind === "field" || found.kind === "package" ? seesField(found) : seesType(found);
    const namesOf = (isWanted: Filter): string[] =>
      [...withOptionImports]
        .flatMap((seen) => declared.get(seen) ?? [])
        .filter((found) => isWanted(found) && this.#isVisible(found))
        .map(({ fullName }) => fullName.slice(1));
    this.#typeNames = lazy(() => namesOf(({ kind }) => kind === "message"));
    this.#extensionNames = memo((typeName) =>
      namesOf((found) => isExtension(found) && containerOf(found) === typeName),
    );
  }

  /** The field of a message type that a part of a name stands for, if there is one. */
  field(part: NamePart, typeName: string, scope: Scope): FieldDeclaration | undefined {
    const found = part.isExtension
      ? this.#lookUp(part.name, scope)
      : descend(this.#root, `${typeName}.${part.name}`);
    if (found?.kind !== "field" || containerOf(found) !== typeName) return undefined;
    return part.isExtension === (found.node.extendee !== "") ? found : undefined;
  }

  /** Explains why `field` has found nothing for a part of a name, with the likeliest cause. */
  whyNoField(part: NamePart, typeName: string, scope: Scope): Mistake {
    const { name } = part;
    const written = quote(name, 200);
    const meant = closestType(name, this.#candidates(this.#extensionNames(typeName)));
    const spelling = meant && this.#shortestName(meant, scope);
    const type = descend(this.#root, typeName);
    const fields = type?.kind === "message" ? type.node.field.map((field) => field.name) : [];
    if (!part.isExtension) {
      const advice = didYouMean(
        closest(name, this.#candidates(fields)) ?? (spelling && `(${spelling})`),
        part,
      );
      const reason = `unknown field ${written} in ${typeName}`;
      return { code: "UNKNOWN_FIELD", reason, ...(advice ?? listOfFields(fields)) };
    }

    const code = "UNKNOWN_EXTENSION";
    const found = this.#lookUp(name, scope);
    const offer = didYouMean(spelling, part);
    if (found && isExtension(found)) {
      const reason = `${quoteName(found)} is an extension of ${containerOf(found)}, not of ${typeName}`;
      return { code, reason, ...(offer ?? { hint: "move it to a declaration of that kind" }) };
    }
    const plain = fields.includes(name.slice(name.lastIndexOf(".") + 1));
    const otherwise = { hint: plain ? "write it without parentheses" : this.advice };
    if (found) {
      const reason = `expected an extension of ${typeName}, found ${quoteName(found)}, which is ${nounOf(found)}`;
      return { code, reason, ...(offer ?? otherwise) };
    }
    const hint = this.#importFor(name, scope);
    const reason = `unknown extension ${written} of ${typeName}`;
    return { code, reason, ...(hint ? { hint } : (offer ?? otherwise)) };
  }

  // In an aggregate, an extension's name is looked up from the scope around the extended message.
  extension({ spec: { typeName } }: MessagePlan, name: string): ReturnType<Resolver["extension"]> {
    const extended = descend(this.#root, typeName) as Declaration<"message"> | undefined;
    const found = extended && this.#lookUp(name, extended.parent);
    // An extension of a MessageSet may be named by its message type: `[pkg.Item] { ... }`.
    const isItem = found?.kind === "message" && extended?.node.options?.messageSetWireFormat;
    const field = (isItem ? [...(found.members?.values() ?? [])] : [found]).find(
      (each): each is FieldDeclaration =>
        isExtension(each) && containerOf(each) === typeName && (!isItem || typeOf(each) === found),
    );
    return field && fieldPlanOf(field);
  }

  extensionNames({ spec }: MessagePlan): string[] {
    return this.#candidates(this.#extensionNames(spec.typeName));
  }

  extendedBy(name: string): string | undefined {
    const found = this.#lookUp(name, this.#root);
    return isExtension(found) ? containerOf(found) : undefined;
  }

  type(name: string): MessagePlan | undefined {
    // This finds the type inside an Any. A schema may declare its own `google.protobuf.Any`, which
    // can hold a message only if its first two fields are a string and bytes.
    const any = descend(this.#root, ANY);
    const [url, value] = any?.kind === "message" ? messagePlanOf(any).fields : [];
    const found = this.#lookUp(name, this.#root);
    const fits = url?.kind === Kind.String && value?.kind === Kind.Bytes;
    return fits && found?.kind === "message" ? messagePlanOf(found) : undefined;
  }

  typeNames(): string[] {
    return this.#candidates(this.#typeNames());
  }

  adviceFor(name: string): string | undefined {
    return this.#importFor(name, this.#root);
  }

  #lookUp(name: string, scope: Scope): Declaration | undefined {
    return lookUp(name, scope, this.#isVisible, ANY_KIND);
  }

  #candidates(names: string[]): string[] {
    this.#candidatesLeft -= names.length;
    return this.#candidatesLeft < 0 ? [] : names;
  }

  /** The hint for a name that is declared in a file which is not imported. */
  #importFor(name: string, scope: Scope): string | undefined {
    const unseen = lookUp(name, scope, ANY_KIND, ANY_KIND);
    if (!unseen || this.#isVisible(unseen)) return undefined;
    return `add: import ${quote(unseen.file.descriptor.name, 200)};`;
  }

  /** The shortest way to write a full name in a scope. */
  #shortestName(fullName: string, scope: Scope): string {
    const meant = descend(this.#root, fullName);
    const names = scopesAround(scope).map((outer) => fullName.slice(outer.fullName.length));
    return names.find((name) => this.#lookUp(name, scope) === meant) ?? `.${fullName}`;
  }
}

function isExtension(declaration: Declaration | undefined): declaration is FieldDeclaration {
  return declaration?.kind === "field" && declaration.node.extendee !== "";
}
