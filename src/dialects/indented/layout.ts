import type { Cursor, State } from "../dialect.js";

/** An open block. */
interface Block {
  /** The whitespace that its lines start with. */
  readonly indent: string;
  readonly outer: Block | undefined;
}

/** An open bracket. */
interface Bracket {
  readonly closer: string;
  /** The layout's `depth` just after it. */
  readonly depth: number;
  readonly outer: Bracket | undefined;
}

/** All that `indented` knows after a token. Once that is scanned it never changes, for marks. */
export interface Layout {
  /** The `context` of the dialect inside. */
  context: number;
  /** Whether the token is one that `indented` made. */
  isOwn: boolean;
  /** The offset where the token ends. Scanning starts elsewhere only after raw reading. */
  end: number;
  /** The offset up to which the dialect inside has scanned. A `NEWLINE` can end before it. */
  scanned: number;
  /** The line's indentation, until its first token has come. */
  indent: string | undefined;
  /** Whether a comment has taken the line end that a `NEWLINE` must still stand for. */
  owesNewline: boolean;
  /** The last indentation that fitted no block. */
  badIndent: string;
  block: Block;
  bracket: Bracket | undefined;
  /** How many states the dialect inside has pushed and not popped. */
  depth: number;
  /** While skipped text has pushed a state, as a comment that nests does: the state before. */
  beforeComment: State | undefined;
}

const FIRST: Layout = {
  context: 0,
  isOwn: false,
  end: -1,
  scanned: -1,
  indent: "",
  owesNewline: false,
  badIndent: "",
  block: { indent: "", outer: undefined },
  bracket: undefined,
  depth: 0,
  beforeComment: undefined,
};

// The layout takes the place of the context, which a tokenizer only ever copies. In the state it
// would not last, since to pop a state is to go back to an old one.

/** The layout that a context stands for. */
export function layoutOf(context: number): Readonly<Layout> {
  return context === 0 ? FIRST : (context as unknown as Layout);
}

/** The context that stands for a layout. */
export function contextOf(layout: Layout): number {
  return layout as unknown as number;
}

/** Calls a function of the dialect inside, with the context that it left. */
export function inside<Result>(token: Cursor, read: (token: Cursor) => Result): Result {
  const { context } = token;
  token.context = layoutOf(context).context;
  try {
    return read(token);
  } finally {
    token.context = context;
  }
}
