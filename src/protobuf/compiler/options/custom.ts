// Reads the custom options of linked files, by protoc's rules.
import type { Message } from "@bufbuild/protobuf";
import { FeatureSetSchema, FieldOptions_OptionTargetType as Target } from "@bufbuild/protobuf/wkt";
import { proto } from "../../../core/dialects/proto.js";
import { type ErrorCode, ParseError } from "../../../core/errors/parse-error.js";
import { someOf } from "../../../core/errors/suggest.js";
import { tooDeep } from "../../../core/parsing/rule.js";
import type { Span } from "../../../core/source/page.js";
import { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { RECURSION_LIMIT } from "../../../core/tokenizer/types.js";
import { addTo } from "../../../core/util/objects.js";
import { unknownEnumValue, wantedFor } from "../../message/errors.js";
import { Encoding, type FieldPlan, Kind } from "../../message/plan.js";
import { consumeValue } from "../../message/text/fields.js";
import { kindOf, type Owner } from "../descriptors.js";
import type { Linked } from "../linker/link.js";
import {
  descend,
  type FieldDeclaration,
  ownersIn,
  quoteName,
  type Scope,
} from "../linker/symbols.js";
import { type CustomOption, editionOf, type SchemaFile } from "../schema-file.js";
import { AggregateReader, standardPlanOf } from "./aggregates.js";
import { OptionNames } from "./names.js";
import { fieldPlanOf, noValues, typeOf, type Values } from "./plans.js";
import { dropIfEmpty, storeCustomOptions } from "./store.js";

/**
 * Stores the custom options of all files in their descriptors, and reports each that is left out.
 * Like protoc, it checks `targets` only in the files that are `named`, and not in their imports.
 */
export function setCustomOptions(
  linked: Linked,
  named: ReadonlySet<string>,
  onWarning: ((warning: ParseError) => void) | undefined,
): void {
  for (const [file, declarations] of linked.declared) {
    if (file.customOptions.size === 0) continue;
    // An option's name is looked up from the scope around its declaration. So an option on a
    // message does not see the extensions that are declared inside that message.
    const scopes = new Map<Owner, Scope>();
    scopes.set(file.descriptor, descend(linked.root, file.descriptor.package) ?? linked.root);
    for (const declaration of declarations) {
      for (const owner of ownersIn(declaration)) {
        if (owner.options) scopes.set(owner, declaration.parent);
      }
    }

    const reader = new OptionReader(file, linked, named.has(file.descriptor.name));
    // Descriptors can share an option, as the ranges of `extensions 1, 5 [(a) = 1];` do. Keying the
    // warnings by option reports such a mistake only once.
    const warnings = new Map<CustomOption, ParseError>();
    for (const [message, { owner, written }] of file.customOptions) {
      const site = { owner, message, scope: scopes.get(owner) as Scope, values: noValues() };
      const setBy = new Map<FieldDeclaration, CustomOption>();
      for (const option of written) {
        try {
          if (warnings.has(option)) continue;
          for (const field of reader.read(option, site)) setBy.set(field, option);
        } catch (error) {
          if (!(error instanceof ParseError)) throw error;
          warnings.set(option, error);
        }
      }
      // Several options can fill one message, as `(a).x = 1` and `(a).y = 2` do. So required fields
      // are checked only after all the options are read.
      for (const [field, option] of setBy) {
        const missing = missingIn(field, site.values);
        if (!missing) continue;
        site.values.fields.delete(field);
        const reason = `${quoteName(field)} lacks the required field ${quoteName(missing)}`;
        warnings.set(option, reader.errorAt(option, reason, "MISSING_FIELD"));
      }
      storeCustomOptions(message, site.values);
    }
    for (const { owner } of file.customOptions.values()) dropIfEmpty(owner);
    for (const warning of [...warnings.values()].sort((a, b) => a.start - b.start)) {
      onWarning?.(warning);
    }
  }
}

/**
 * Where options are being set: the descriptor, the scope in which their names are looked up, the
 * message that will store them, and the values that have been read so far.
 */
interface Site {
  readonly owner: Owner;
  readonly scope: Scope;
  readonly message: Message;
  readonly values: Values;
}

/** Reads the custom options of one file. */
class OptionReader {
  readonly #file: SchemaFile;
  readonly #t: Tokenizer;
  readonly #aggregates: AggregateReader;
  readonly #names: OptionNames;
  readonly #checksTargets: boolean;

  constructor(file: SchemaFile, linked: Linked, checksTargets: boolean) {
    const { text, fileName } = file;
    this.#file = file;
    this.#t = new Tokenizer(text, { dialect: proto, fileName });
    this.#aggregates = new AggregateReader(text, fileName);
    this.#names = new OptionNames(file, linked);
    this.#checksTargets = checksTargets;
  }

  /**
   * Adds an option to `site.values`, and returns the outermost fields that it sets. If it throws,
   * it has added nothing.
   */
  read(option: CustomOption, site: Site): Iterable<FieldDeclaration> {
    const { parts, value } = option;
    let added = noValues();
    if (option.standard) {
      // A standard option with extensions in its value: `features = { [pb.cpp] { ... } }`. The
      // parser has stored its standard fields, so here they go to a copy of `added` that is thrown
      // away. The extensions go to `added.fields`, which the copy shares.
      const options = { resolver: this.#names };
      this.#aggregates.read(value, standardPlanOf(option.standard), { ...added }, options);
    } else {
      const path = this.#pathOf(option, site);
      this.#checkUnset(path, site.values, option.name);
      const leaf = path.pop() as FieldDeclaration;
      addTo(added.fields, leaf, this.#readValue(fieldPlanOf(leaf), value, parts.length - 1));
      for (const field of path.reverse()) added = { fields: new Map([[field, [added]]]) };
    }
    this.#checkUses(added, site, option.name);
    merge(site.values, added);
    return added.fields.keys();
  }

  errorAt({ name }: CustomOption, reason: string, code: ErrorCode): ParseError {
    return this.#t.parseError(reason, { code, ...name });
  }

  /** The field for each part of an option's name, such as the three fields of `(a).b.c`. */
  #pathOf({ parts }: CustomOption, { message, scope }: Site): FieldDeclaration[] {
    const t = this.#t;
    const path: FieldDeclaration[] = [];
    let typeName = message.$typeName;
    for (const part of parts) {
      const at = { start: part.start, end: part.end };
      const outer = path.at(-1);
      if (path.length === RECURSION_LIMIT) throw tooDeep(t, RECURSION_LIMIT, at);
      if (outer) {
        const { message, repeated, type } = fieldPlanOf(outer);
        if (!message || repeated) {
          const reason = `${quoteName(outer)} is ${message ? "repeated" : `of type ${type}`}, so a name cannot lead into it`;
          const hint = message
            ? 'give each of its messages whole, as "= { ... }"'
            : "give it a value of its own";
          throw t.parseError(reason, { code: "UNKNOWN_FIELD", ...at, hint });
        }
        typeName = type;
      }
      const field = this.#names.field(part, typeName, scope);
      if (!field) {
        const { reason, ...details } = this.#names.whyNoField(part, typeName, scope);
        throw t.parseError(reason, { ...details, ...at });
      }
      path.push(field);
    }
    return path;
  }

  /**
   * Throws if an earlier option has set the last field of `path`, unless that field is repeated.
   */
  #checkUnset(path: readonly FieldDeclaration[], earlier: Values, name: Span): void {
    let values: Values | undefined = earlier;
    for (const [index, field] of path.entries()) {
      if (!values) return;
      const isLeaf = index === path.length - 1;
      // Fields are compared by number, since extensions from two files may share a number, and
      // could not be told apart once encoded.
      for (const other of values.fields.keys()) {
        if (other.node.number !== field.node.number) continue;
        if (other === field && (!isLeaf || fieldPlanOf(field).repeated)) continue;
        const reason =
          other === field
            ? `${quoteName(field)} is already set, and is not repeated`
            : `${quoteName(field)} has the number of ${quoteName(other)}, which is already set`;
        const details = { code: "DUPLICATE_FIELD", ...name, hint: "remove one of the two" };
        throw this.#t.parseError(reason, details);
      }
      values = values.fields.get(field)?.[0] as Values | undefined;
    }
  }

  /** Value = Aggregate | IDENT | [ "-" ], ( INTEGER | FLOAT | "inf" | "nan" ) | STRING */
  #readValue(field: FieldPlan, at: Span, depth: number): unknown {
    const t = this.#t;
    t.moveTo(at.start);
    if (field.message && t.isAt("{")) {
      const values = noValues();
      this.#aggregates.read(at, field.message(), values, { resolver: this.#names, depth });
      return values;
    }
    if (field.enum) {
      const name = t.tryConsumeIdentifier();
      const number = name && field.enum.values.get(name);
      if (typeof number === "number") return number;
      if (name) throw unknownEnumValue(t, name, at.start, field);
      const hint = `write its name: ${someOf([...field.enum.values.keys()])}`;
      throw t.unexpected(wantedFor(field), { hint });
    }
    if (field.kind !== Kind.Double || !t.lookingAtInteger()) return consumeValue(t, field);
    // protoc rounds an integer straight to a float, and not by way of a double. The `+ 0` turns
    // `-0` into 0, since an integer has no negative zero.
    return (field.type === "float" ? t.consumeFloat() : t.consumeDouble()) + 0;
  }

  /**
   * Checks that each field that an option sets is allowed on this kind of descriptor, and in this
   * file and its edition.
   */
  #checkUses({ fields }: Values, site: Site, at: Span): void {
    const { noun, target } = kindOf(site.owner);
    for (const [field, values] of fields) {
      const fail = (why: string, hint: string): never => {
        throw this.#t.parseError(`${quoteName(field)} ${why}`, {
          code: "INVALID_SCHEMA",
          ...at,
          hint,
        });
      };
      const { targets = [], featureSupport } = field.node.options ?? {};
      if (this.#checksTargets && targets.length > 0 && !targets.includes(target)) {
        const names = targets.map((each) => Target[each]);
        fail(`cannot be set on ${noun}`, `its targets are ${someOf(names)}`);
      }
      const edition = editionOf(this.#file.descriptor);
      if (edition < (featureSupport?.editionIntroduced ?? 0)) {
        fail("is too new for the edition of this file", "use a later edition");
      }
      if (edition >= (featureSupport?.editionRemoved || Infinity)) {
        fail("has been removed from the edition of this file", "remove it");
      }
      if (site.message.$typeName === FeatureSetSchema.typeName && field.file === this.#file) {
        fail("is a feature, which its own file cannot use", "declare it in another file");
      }
      // Check the fields of inner messages too, but not those of a group, which protoc skips.
      const { message, encoding } = fieldPlanOf(field);
      if (!message || encoding === Encoding.Group) continue;
      for (const inner of values) this.#checkUses(inner as Values, site, at);
    }
  }
}

/** A required field that is missing from the message in `field`, or from a message inside that. */
function missingIn(field: FieldDeclaration, { fields }: Values): FieldDeclaration | undefined {
  const { message, repeated } = fieldPlanOf(field);
  const [inner] = (fields.get(field) ?? []) as Values[];
  // Each message of a repeated field is written whole, so the text reader has checked it already.
  if (!message || repeated || !inner) return undefined;
  const members = typeOf(field)?.members;
  const required = message().required.map(({ name }) => members?.get(name) as FieldDeclaration);
  let missing = required.find((member) => !inner.fields.has(member));
  for (const member of inner.fields.keys()) missing ??= missingIn(member, inner);
  return missing;
}

/** Merges the second message into `into`, with the same result as joining their binary forms. */
function merge(into: Values, { fields }: Values): void {
  for (const [field, values] of fields) {
    const { repeated, oneof } = fieldPlanOf(field);
    // Setting a field of a oneof empties the oneof's other fields. They keep their keys, so that
    // `#checkUnset` still refuses to set them again.
    for (const other of oneof ? into.fields.keys() : []) {
      if (other !== field && fieldPlanOf(other).oneof === oneof) into.fields.set(other, []);
    }
    const [old] = into.fields.get(field) ?? [];
    if (old !== undefined && !repeated) merge(old as Values, values[0] as Values);
    else for (const value of values) addTo(into.fields, field, value);
  }
}
