/** A failure that is no bug. Its message names the cause and the next step, and needs no stack. */
export class Failure extends Error {}

/** The request itself is wrong: an unknown name, a missing argument, a value out of range. */
export class UsageError extends Failure {}

/** A query asked for an id that no view holds. */
export class NotFound extends Failure {}

/** A server is out of reach or cannot serve just now. A write that met this may have happened. */
export class Unavailable extends Failure {}

/** More work is waiting than a stated limit allows. Nothing of the request was done. */
export class Busy extends Unavailable {}

/** A row or record that cannot become an event. The message is the reject's reason. */
export class BadEvent extends Failure {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
