import { Failure } from "../project/failure.js";

/** The command's exit statuses. A higher one wins over a lower. */
export const enum Exit {
  Fine,
  BadInput,
  BadCall,
}

/** A Failure that lies in the input. Any other is one of the call or of the system. */
export class BadInput extends Failure {}

/** Thrown when whoever reads the output has stopped, as `head` does. It is not reported. */
export class ClosedPipe extends Failure {}
