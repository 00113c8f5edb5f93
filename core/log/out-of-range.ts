import { Failure } from '../errors.ts';
import type { Position } from './log.ts';

export class OffsetOutOfRange extends Failure {
  constructor(readonly position: Position) {
    super(`${position.topic} has no offset ${position.offset} in partition ${position.partition}`);
  }
}
