// Finds the message types whose fields match the names in a text, and scores each of them.
import { closest } from "../../../core/errors/suggest.js";
import { memo, onceEach } from "../../../core/util/caches.js";
import type { UserError } from "../failure.js";
import { type Definition, type IndexedFile, inSlices, type ProtoIndex } from "../proto-index.js";
import { countOf, type Names } from "./names.js";

/** A definition that may be a text's type. */
export interface Fit {
  readonly definition: Definition;
  /** A point for each name of the text that it has as a field, less the `COST` of the others. It is at least 0. */
  readonly evidence: number;
}

/**
 * What a mistake takes from the evidence. A text of an unrelated type may well share a name or two
 * with a message, so it takes three known names to outweigh one that is like no field.
 */
export const COST = { nearMiss: 1, other: 3 };

/** The definitions that are worth scoring for the top-level names of a text. */
interface Shortlist {
  readonly definitions: readonly Definition[];
  /** The error of a file that cannot be parsed, and seems to have more of the names than any definition. */
  readonly broken: UserError | undefined;
}

/** Matches the names of texts with the messages of an index. */
export class Matcher {
  readonly #index: ProtoIndex;

  /**
   * A cache of shortlists. The key is a text's top-level names, sorted and joined with spaces, and
   * many texts share one.
   */
  readonly #shortlistOf = memo((key) => this.#shortlist(key.split(" ")));

  readonly #parseFilesFor = memo((key) => {
    const files = this.#filesFor(key.split(" "));
    const likeliest = files.filter(({ count }) => count >= files[0].count - 1);
    return inSlices(likeliest, ({ file }) => file.contents());
  });

  /** The field of a definition that a name is, or is a misspelling of. */
  readonly #fieldsOf = onceEach(({ fields }: Definition) =>
    memo((name) => (fields.has(name) ? name : closest(name, fields.keys()))),
  );

  readonly #typesOf = onceEach((definition: Definition) =>
    memo((field) => this.#typeOf(definition, field)),
  );

  /** The field of any message that a name is, or is a misspelling of. */
  readonly #anyFieldLike = memo((name) => {
    if (this.#isField(name)) return name;
    // The nearest word may be no field, but an enum value or a type.
    const words = new Set(this.#index.words());
    for (let word = closest(name, words); word; word = closest(name, words)) {
      if (this.#isField(word)) return word;
      words.delete(word);
    }
    return name;
  });

  constructor(index: ProtoIndex) {
    this.#index = index;
  }

  /** Parses, with pauses, the files that `match` is likely to need for some names. */
  prepare(names: Names): Promise<void> {
    return this.#parseFilesFor([...names.keys()].sort().join(" "));
  }

  /**
   * The definitions that fit the names of a text. If its type is probably in a file that cannot be
   * parsed, there are none, and `broken` is that file's error.
   */
  match(names: Names): { fits: Fit[]; broken: UserError | undefined } {
    const top = [...names.keys()].sort();
    // A text such as `ruote { path: "/" }` has no top-level name that any message has. It is
    // matched as `route`, and the names inside must then make up for the misspelling.
    const key = top.length === 1 ? this.#anyFieldLike(top[0]) : top.join(" ");
    const { definitions, broken } = this.#shortlistOf(key);
    const fits = (broken ? [] : definitions)
      .map((definition) => ({ definition, evidence: this.#evidence(definition, names) }))
      .filter(({ evidence }) => evidence >= 0);
    return { fits, broken };
  }

  /** The definitions that have at least half of some names as fields, and at most one fewer than the best. */
  #shortlist(names: readonly string[]): Shortlist {
    const counts = new Map<Definition, number>();
    let best = 0;
    let broken: { count: number; error: UserError } | undefined;
    for (const { file, count } of this.#filesFor(names)) {
      // No message has more of the names than its file does, so the files from here on need no parsing.
      if (count < best - 1) break;
      const { messages, error } = file.contents();
      if (error) broken ??= { count, error };
      for (const definition of messages) {
        if (definition.isMapEntry) continue;
        const shared = names.filter((name) => definition.fields.has(name)).length;
        if (shared > 0) counts.set(definition, shared);
        best = Math.max(best, shared);
      }
    }
    const least = Math.max(best - 1, names.length / 2);
    const definitions = [...counts].flatMap(([definition, count]) =>
      count >= least ? definition : [],
    );
    return {
      definitions: definitions.sort((a, b) => +(a.file > b.file) - +(a.file < b.file)),
      broken: broken && broken.count > best ? broken.error : undefined,
    };
  }

  /** The files that may declare at least half of some names, each with how many, the most first. */
  #filesFor(names: readonly string[]): { file: IndexedFile; count: number }[] {
    const counts = new Map<IndexedFile, number>();
    for (const name of names) {
      for (const file of this.#index.filesWithWord(name)) {
        counts.set(file, (counts.get(file) ?? 0) + 1);
      }
    }
    return [...counts]
      .sort((a, b) => b[1] - a[1])
      .flatMap(([file, count]) => (count >= names.length / 2 ? { file, count } : []));
  }

  #isField(name: string): boolean {
    return this.#index
      .filesWithWord(name)
      .some((file) => file.contents().messages.some(({ fields }) => fields.has(name)));
  }

  #evidence(definition: Definition, names: Names): number {
    let evidence = 0;
    for (const [name, inner] of names) {
      const field = this.#fieldsOf(definition)(name);
      const type = field && inner.size > 0 ? this.#typesOf(definition)(field) : undefined;
      if (field === name) evidence++;
      // `sport { team: 1 }` is no misspelling of `int32 port`, which cannot hold fields.
      else if (field && (type || inner.size === 0)) evidence -= COST.nearMiss;
      else evidence -= COST.other + countOf(inner);
      if (type) evidence += this.#evidence(type, inner);
    }
    return evidence;
  }

  /**
   * The message type of a field, if the index has it. As in protoc, the innermost scope that has the
   * name wins. Unlike there, the file that defines it need not be imported.
   */
  #typeOf({ name, source, fields }: Definition, field: string): Definition | undefined {
    const type = fields.get(field);
    if (!type) return undefined;
    const own = source.contents().messages;
    const scopes = type.startsWith(".") ? [] : name.split(".");
    for (let count = scopes.length; count >= 0; count--) {
      const fullName = [...scopes.slice(0, count), type.replace(/^\./, "")].join(".");
      const found =
        own.find((other) => other.name === fullName) ?? this.#index.definitionOf(fullName);
      if (found) return found;
    }
    return undefined;
  }
}
