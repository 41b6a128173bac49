// Guesses the type of a text that declares none. The matcher scores the types by the text's field
// names. If several have the best score, the one that reads the text with the fewest mistakes wins,
// then the type of the folder's other files, and then the one whose `.proto` file is nearest.
import { dirname, relative, resolve, sep } from "node:path";
import type { ParseError } from "../../../core/errors/parse-error.js";
import { lazy, memo, onceEach } from "../../../core/util/caches.js";
import { nameIn, readHeader } from "../../../protobuf/text/header.js";
import type { Binder } from "../binder.js";
import { isUserError, type UserError, unlessFailed } from "../failure.js";
import { CHUNK, filesBelow, GUESSABLE_FILE, headOf, schemaFileAt } from "../files.js";
import type { Definition } from "../proto-index.js";
import type { MessageType } from "../schema.js";
import type { SearchPath } from "../search-path.js";
import type { Text } from "../text.js";
import { checkAsGuessed } from "./check.js";
import { COST, type Fit, Matcher } from "./matcher.js";
import { type Names, namesIn } from "./names.js";

/**
 * The result of a guess: a type, or the reason why none was chosen. It is empty if no type fits at
 * all.
 */
export interface Guess {
  readonly type?: MessageType | undefined;
  /** The full names of types that fit equally well. */
  readonly tied?: readonly string[];
  /** What is wrong with the schema of the type that fits. */
  readonly error?: UserError;
}

/**
 * The top folder of a repository, below which its texts lie, and the search path for its imports.
 */
interface Repository {
  readonly top: string;
  readonly search: SearchPath;
}

/** A text, the field names that it uses, and all the definitions that those fit. */
interface Sample {
  readonly text: Text;
  readonly names: Names;
  readonly fits: readonly Fit[];
  /** The error of a schema file that may well have the text's type, and cannot be parsed. */
  readonly broken: UserError | undefined;
}

/**
 * How many chunks of a text are read to guess its type, which makes 1 MB. Of the other files that
 * are read to break a tie, only the first chunk is.
 */
const MOST_CHUNKS = 16;

/** To choose among tied definitions, at most this many are compiled and tried on the text. */
const MOST_COMPILED = 16;

/**
 * If a folder's files have more different types than this, they are no hint at the type of one more
 * file.
 */
const MOST_TYPES_IN_FOLDER = 10;

/**
 * Field names that are too common to guess from. A text with only `name` and `id` could be of any
 * type.
 */
const COMMONPLACE = /^(?:name|id|type|key|value|version|description)$/;

/**
 * The most files of a folder, or of the repository, that are read to break a tie for another file.
 */
const MOST_SAMPLES = 300;

/** Guesses the types of the texts of one repository. */
export class Guesser {
  readonly #repository: Repository;
  readonly #matcher: Matcher;
  readonly #binder: Binder;
  readonly #schemaOf = memo((file) => {
    const { search } = this.#repository;
    return this.#binder.loadFindingImports({
      files: [file],
      onDemand: [],
      search,
      allowAbsent: true,
      isSought: true,
    });
  });
  readonly #sampleAt = memo((path) =>
    this.#sample({ path, head: unlessFailed(() => headOf(path)) ?? "" }),
  );

  /** For each type, the number of texts in a folder that fit it better than any other type. */
  readonly #votesIn = memo((folder) => {
    const votes = new Map<string, number>();
    for (const { names, fits } of this.#samples(filesBelow(folder, GUESSABLE_FILE, 1).files)) {
      const [name, ...others] = namesOf(most(fits, evidenceOf));
      if (name && others.length === 0 && !areCommonplace(names)) {
        votes.set(name, (votes.get(name) ?? 0) + 1);
      }
    }
    return votes.size <= MOST_TYPES_IN_FOLDER ? votes : undefined;
  });

  readonly #allTexts = lazy(() => filesBelow(this.#repository.top, GUESSABLE_FILE).files);

  /** How many of the repository's texts can be read as a definition's type with no mistake. */
  readonly #textsReadBy = onceEach(
    (definition: Definition) =>
      this.#samples(this.#allTexts()).filter(
        ({ text, fits }) =>
          fits.some((fit) => fit.definition === definition) &&
          this.#mistakes(definition, text)?.length === 0,
      ).length,
  );

  private constructor(repository: Repository, matcher: Matcher, binder: Binder) {
    this.#repository = repository;
    this.#matcher = matcher;
    this.#binder = binder;
  }

  static async of(
    repository: Repository,
    schemaFiles: readonly string[],
    binder: Binder,
  ): Promise<Guesser> {
    const index = binder.indexOf(schemaFiles);
    await index.prepare();
    return new Guesser(repository, new Matcher(index), binder);
  }

  async guess(path: string, text: Text): Promise<Guess> {
    const limit = MOST_CHUNKS * CHUNK;
    const hasMore = typeof text.head !== "string" && text.head.length >= CHUNK;
    const head = hasMore ? headOf(path, MOST_CHUNKS) : text.head.slice(0, limit);
    const start = { path, head, encoding: text.encoding };
    const names = namesIn(start);
    await this.#matcher.prepare(names);
    const sample = this.#sample(start, names);
    if (sample.broken) return { error: sample.broken };
    const folder = dirname(resolve(path));
    const votes = ({ definition }: Fit): number => this.#votesIn(folder)?.get(definition.name) ?? 0;
    const nearness = ({ definition }: Fit): number => -distance(folder, definition.file);

    let best = most(sample.fits, evidenceOf);
    if (namesOf(best).length > 1) {
      // If the text is longer than what was read, the rest may hold the field that tells the types
      // apart. The folder's other files and the nearest schema are then not allowed to decide.
      best = this.#breakTie(best, sample.text, head.length < limit ? [votes, nearness] : []);
    }
    const [name, ...others] = namesOf(best);
    if (others.length > 0) return { tied: [name, ...others].sort() };
    if (name && areCommonplace(sample.names) && votes(best[0]) === 0) return {};
    const copies = sample.fits.filter(({ definition }) => definition.name === name);
    return this.#bestCopy(
      copies.sort((a, b) => nearness(b) - nearness(a)),
      sample.text,
    );
  }

  /**
   * Narrows tied fits down to those for which the text has the fewest mistakes, and then to those
   * that score highest in `preferences`. It tries the preferred ones first, so that it can stop at
   * one with no mistake. If that would compile too many, it returns all of them, still tied.
   */
  #breakTie(fits: Fit[], text: Text, preferences: ((fit: Fit) => number)[]): Fit[] {
    let best: Fit[] = [];
    for (let left = fits; left.length > 0 && best[0]?.evidence !== fits[0].evidence; ) {
      const preferred = preferences.reduce(most, left);
      left = left.filter((fit) => !preferred.includes(fit));
      if (fits.length - left.length > MOST_COMPILED) return fits;
      const read = this.#confirmed(preferred, text);
      if (best.length === 0 || read[0]?.evidence > best[0].evidence) best = read;
    }
    return best;
  }

  /**
   * Chooses among the files that define the guessed type, as when a repository also has a generated
   * copy of its schemas. The copy that reads the most texts of the repository wins, and then the
   * nearest.
   */
  #bestCopy(nearestFirst: readonly Fit[], text: Text): Guess {
    let copies = nearestFirst.slice(0, MOST_COMPILED);
    if (copies.length > 1) copies = most(copies, (fit) => this.#textsReadBy(fit.definition));
    const [fit] = this.#confirmed(most(copies, evidenceOf), text);
    try {
      return { type: fit && this.#typeOf(fit.definition) };
    } catch (error) {
      if (isUserError(error)) return { error };
      throw error;
    }
  }

  #sample(text: Text, names = namesIn(text)): Sample {
    const line = readHeader(text.head, text).find(({ key }) => key === "proto-message");
    const ending = line ? `.${nameIn(line).replace(/^\./, "")}` : "";
    const { fits: all, broken } = this.#matcher.match(names);
    const fits = all.filter(({ definition }) => `.${definition.name}`.endsWith(ending));
    return { text, names, fits, broken };
  }

  /**
   * Reads the texts at some paths. If there are more than `MOST_SAMPLES`, it takes every second
   * one, or third, and so on.
   */
  #samples(paths: readonly string[]): Sample[] {
    const step = Math.ceil(paths.length / MOST_SAMPLES);
    return paths.filter((_, i) => i % step === 0).map(this.#sampleAt);
  }

  /**
   * Checks a text against each fit's type, and takes the cost of its mistakes, such as a wrong
   * value, from the evidence. It returns the fits with the most evidence left, unless that is below
   * 0.
   */
  #confirmed(fits: readonly Fit[], text: Text): Fit[] {
    const confirmed = fits.map(({ definition, evidence }) => {
      const mistakes = this.#mistakes(definition, text);
      // A type whose schema does not compile gets the lowest score that still counts, so that its
      // error is reported if no other type fits.
      if (!mistakes) return { definition, evidence: 0 };
      // The matcher has already taken off the cost of unknown fields. Each other field costs once,
      // however often it is wrong.
      const others = mistakes.filter(({ code }) => code !== "UNKNOWN_FIELD");
      const costs = new Map(
        others.map(({ path = "", hintCause }) => [
          path.replace(/\[\d+\]/g, ""),
          hintCause === "NEAR_MISS" ? COST.nearMiss : COST.other,
        ]),
      );
      return {
        definition,
        evidence: [...costs.values()].reduce((left, cost) => left - cost, evidence),
      };
    });
    return most(confirmed, evidenceOf).filter(({ evidence }) => evidence >= 0);
  }

  #mistakes(definition: Definition, text: Text): ParseError[] | undefined {
    const type = unlessFailed(() => this.#typeOf(definition));
    return (
      type && checkAsGuessed(type, [text.head, text.head], { encoding: text.encoding }).warnings
    );
  }

  #typeOf({ name, file }: Definition): MessageType | undefined {
    const schema = this.#schemaOf(schemaFileAt(file) ?? file);
    const desc = schema.main.getMessage(name);
    return desc && { desc, schema };
  }
}

/** The items that have the highest score. */
function most<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item[] {
  const scores = items.map(scoreOf);
  const highest = scores.reduce((a, b) => Math.max(a, b), -Infinity);
  return items.filter((_, i) => scores[i] === highest);
}

function evidenceOf({ evidence }: Fit): number {
  return evidence;
}

function areCommonplace(names: Names): boolean {
  return (
    names.size <= 2 &&
    [...names].every(([name, inner]) => COMMONPLACE.test(name) && inner.size === 0)
  );
}

function namesOf(fits: readonly Fit[]): string[] {
  return [...new Set(fits.map(({ definition }) => definition.name))];
}

/**
 * How far a `.proto` file is from a text's folder: the number of ".." in the path from the folder
 * to the file. If the path then goes down into subfolders, that adds a half, however deep it goes.
 */
function distance(folder: string, file: string): number {
  const steps = relative(folder, file).split(sep);
  const up = steps.filter((step) => step === "..").length;
  return steps.length > up + 1 ? up + 0.5 : up;
}
