import type { DescMessage } from "@bufbuild/protobuf";
import { quote } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";
import { didYouMean, someOf } from "../errors/suggest.js";
import { closestType } from "../message/errors.js";
import { descriptorName } from "./descriptors.js";
import { filesInWords } from "./files.js";
import type { Schema } from "./schema.js";

/** Why a name stands for no type. */
export interface TypeProblem extends Problem {
  /** The name that the hint offers, for a caller that knows where to put it. */
  readonly meant?: string | undefined;
}

/** A message type that may be meant. It is compiled only if it is. */
interface Candidate {
  readonly name: string;
  readonly file: string;
  readonly load: () => DescMessage | undefined;
}

/**
 * The message type that a name, or the end of one, stands for: in `ownFile` first, then in the other
 * files that are compiled anyway, then in the spares. With no name, there must be only one.
 */
export function chooseType(
  schema: Schema,
  name: string | undefined,
  ownFile?: string,
): DescMessage | TypeProblem {
  const types = [...schema.main].filter((desc) => desc.kind === "message");
  const declared = types.filter(({ typeName }) => !typeName.startsWith("google.protobuf."));
  const own = ownFile
    ? types.filter(({ file }) => file.proto.name === descriptorName(ownFile))
    : [];
  const listed = someOf(declared.map(({ typeName }) => typeName));
  if (name === undefined) {
    const [only] =
      [own.filter(({ parent }) => !parent), declared].find(({ length }) => length === 1) ?? [];
    return (
      only ?? {
        code: "UNKNOWN_TYPE",
        reason: "no message type is named",
        hint: `name it with --type or a proto-message line${listed && `: ${listed}`}`,
      }
    );
  }

  const wanted = name.replace(/^\./, "");
  for (const candidates of candidatesFor(schema, wanted, name === wanted ? own : [], types)) {
    const exact = candidates.filter((candidate) => candidate.name === wanted);
    const fits = exact.length > 0 ? exact : candidates;
    if (fits.length > 1) {
      const choices =
        exact.length > 1
          ? `those in ${filesInWords(fits.map(({ file }) => file))}`
          : someOf(fits.map((fit) => fit.name));
      return {
        code: "UNKNOWN_TYPE",
        reason: `the type ${quote(name, 200)} could be any of ${choices}`,
      };
    }
    const type = fits[0]?.load();
    if (type) return type;
  }
  const near = closestType(
    wanted,
    types.map(({ typeName }) => typeName),
  );
  const advice = schema.adviceFor(wanted);
  const meant = advice ? undefined : near;
  const hint = advice ?? didYouMean(meant)?.hint ?? (listed ? `it has ${listed}` : undefined);
  return {
    code: "UNKNOWN_TYPE",
    reason: `the schema has no message type ${quote(name, 200)}`,
    hint,
    meant,
  };
}

/** Groups of types that fit equally well, the best first. */
function* candidatesFor(
  schema: Schema,
  wanted: string,
  own: DescMessage[],
  types: DescMessage[],
): Iterable<Candidate[]> {
  const fitting = (list: DescMessage[]): Candidate[] =>
    list
      .filter(({ typeName }) => `.${typeName}`.endsWith(`.${wanted}`))
      .map((desc) => ({ name: desc.typeName, file: desc.file.proto.name, load: () => desc }));
  yield fitting(own.filter(({ typeName, file }) => typeName === `${file.proto.package}.${wanted}`));
  yield fitting(own);
  yield fitting(types);
  const { found, broken } = schema.spares.find(wanted, "message");
  yield found.map(({ name, file }) => ({
    name,
    file,
    load: () => schema.load(file).getMessage(name),
  }));
  if (wanted.startsWith("google.protobuf."))
    yield [{ name: wanted, file: "", load: () => schema.getMessage(wanted) }];
  if (broken) throw broken;
}
