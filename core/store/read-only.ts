import { Failure } from '../errors.ts';

/** The store refused a commit because this user may only read. Nothing was written. */
export class ReadOnly extends Failure {}
