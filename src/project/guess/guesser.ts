// Works out the type of a text that declares none. The index says which types its names fit best.
// Among those, the fewest mistakes decide, then the folder's other files, then the nearest schema.
import { dirname, relative, resolve, sep } from "node:path";
import type { ParseError } from "../../errors/parse-error.js";
import { lazy, memo, onceEach } from "../../message/caches.js";
import { nameIn, readHeader } from "../../textproto/header.js";
import type { Binder } from "../binder.js";
import { type UserError, unlessFailed } from "../failure.js";
import { CHUNK, filesBelow, GUESSABLE_FILE, headOf, schemaFileAt } from "../files.js";
import type { MessageType } from "../schema.js";
import type { SearchPath } from "../search-path.js";
import type { Text } from "../text.js";
import { checkAsGuessed } from "./check.js";
import { namesIn } from "./names.js";
import { COST, type Definition, type Fit, TypeIndex } from "./type-index.js";

/** A text's likeliest type; or else, if some type fits it, why it has none. */
export interface Guess {
  readonly type?: MessageType;
  /** The full names of types that fit equally well. */
  readonly tied?: readonly string[];
  /** What is wrong with the schema of the type that fits. */
  readonly error?: UserError;
}

/** Where a guesser looks. */
export interface Repository {
  readonly top: string;
  readonly search: SearchPath;
}

/** A text, and all definitions that its names fit. */
interface Sample {
  readonly text: Text;
  readonly fits: readonly Fit[];
}

/** No more definitions than this are compiled to choose among them. */
const MOST_COMPILED = 8;

/** No more other texts than this are read to break a tie. */
const MOST_SAMPLES = 300;

/** Guesses the types of the texts of one repository. */
export class Guesser {
  readonly #repository: Repository;
  readonly #index: TypeIndex;
  readonly #binder: Binder;
  readonly #schemaOf = memo((file) => {
    const { search } = this.#repository;
    return this.#binder.loadFindingImports({
      files: [file],
      onDemand: [],
      search,
      allowAbsent: true,
    });
  });
  readonly #sampleAt = memo((path) => {
    return this.#sample({ path, head: unlessFailed(() => headOf(path)) ?? "" });
  });

  /** The type of each text of a folder that needs no help to find its own, or names it in a header. */
  readonly #typesIn = memo((folder) =>
    this.#samples(filesBelow(folder, GUESSABLE_FILE, 1).files).flatMap((sample) => {
      const names = namesOf(this.#bestFits(sample));
      return names.length === 1 ? names : [];
    }),
  );

  readonly #allTexts = lazy(() => filesBelow(this.#repository.top, GUESSABLE_FILE).files);

  /** How many texts of the repository a definition reads without a mistake. */
  readonly #textsReadBy = onceEach(
    (definition: Definition) =>
      this.#samples(this.#allTexts()).filter(
        ({ text, fits }) =>
          fits.some((fit) => fit.definition === definition) &&
          this.#mistakes(definition, text)?.length === 0,
      ).length,
  );

  private constructor(repository: Repository, index: TypeIndex, binder: Binder) {
    this.#repository = repository;
    this.#index = index;
    this.#binder = binder;
  }

  static async of(
    repository: Repository,
    schemaFiles: readonly string[],
    binder: Binder,
  ): Promise<Guesser> {
    return new Guesser(repository, await TypeIndex.of(schemaFiles), binder);
  }

  /** Only the head of the text is looked at. */
  guess(text: Text): Guess {
    const folder = dirname(resolve(text.path ?? "-"));
    const nearness = ({ definition }: Fit): number => -distance(folder, definition.file);
    const sample = this.#sample(text);
    let best = this.#bestFits(sample);
    if (namesOf(best).length > 1) {
      const types = this.#typesIn(folder);
      best = most(
        best,
        ({ definition }) => types.filter((name) => name === definition.name).length,
      );
      best = most(best, nearness);
    }
    const [name, ...others] = namesOf(best);
    if (others.length > 0) return { tied: [name, ...others].sort() };

    // A type may be defined in several files, such as a generated copy of all the others.
    let copies = sample.fits.filter(({ definition }) => definition.name === name);
    copies = copies.sort((a, b) => nearness(b) - nearness(a)).slice(0, MOST_COMPILED);
    if (copies.length > 1) copies = most(copies, (fit) => this.#textsReadBy(fit.definition));
    const [fit] = this.#confirmed(
      most(copies, ({ evidence }) => evidence),
      text,
    );
    let error: UserError | undefined;
    const type =
      fit &&
      unlessFailed(
        () => this.#typeOf(fit.definition),
        (found) => (error = found),
      );
    return type ? { type } : error ? { error } : {};
  }

  #sample(whole: Text): Sample {
    const text = { ...whole, head: whole.head.slice(0, CHUNK) };
    const line = readHeader(text.head, text).find(({ key }) => key === "proto-message");
    const ending = line ? `.${nameIn(line).replace(/^\./, "")}` : "";
    const fits = this.#index.fits(namesIn(text));
    return { text, fits: fits.filter(({ definition }) => `.${definition.name}`.endsWith(ending)) };
  }

  /** Some of the texts at some paths, spread evenly. */
  #samples(paths: readonly string[]): Sample[] {
    const step = Math.ceil(paths.length / MOST_SAMPLES);
    return paths.filter((_, i) => i % step === 0).map(this.#sampleAt);
  }

  #bestFits({ text, fits }: Sample): Fit[] {
    const best = most(fits, ({ evidence }) => evidence);
    return namesOf(best).length === 1 || best.length > MOST_COMPILED
      ? best
      : this.#confirmed(best, text);
  }

  /** Reads a text as each of some types, and keeps the best that still have enough evidence. */
  #confirmed(fits: readonly Fit[], text: Text): Fit[] {
    const confirmed = fits.map(({ definition, evidence }) => {
      const mistakes = this.#mistakes(definition, text);
      // A schema that cannot be loaded comes last. The index has counted the unknown names.
      if (!mistakes) return { definition, evidence: 0 };
      const others = mistakes.filter(({ code }) => code !== "UNKNOWN_FIELD");
      const costs = new Map(
        others.map(({ path = "", fix }) => [
          path.replace(/\[\d+\]/g, ""),
          fix ? COST.nearMiss : COST.other,
        ]),
      );
      return {
        definition,
        evidence: [...costs.values()].reduce((left, cost) => left - cost, evidence),
      };
    });
    return most(confirmed, ({ evidence }) => evidence).filter(({ evidence }) => evidence >= 0);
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

function namesOf(fits: readonly Fit[]): string[] {
  return [...new Set(fits.map(({ definition }) => definition.name))];
}

/** How far a file is from a folder. One step up is further than any number of steps down. */
function distance(folder: string, file: string): number {
  const steps = relative(folder, file).split(sep);
  return 1000 * steps.filter((step) => step === "..").length + steps.length;
}
