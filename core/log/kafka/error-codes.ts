/** Turns Kafka's error codes into ours, by whether trying again may help. */
import { Failure, Unavailable } from '../../errors.ts';
import { describeError } from './kafkajs-internals.ts';

/** Codes that callers act on. */
export const CODE = {
  none: 0,
  offsetOutOfRange: 1,
  unknownTopic: 3,
  illegalGeneration: 22,
  unknownMember: 25,
  rebalancing: 27,
  topicExists: 36,
  outOfOrderSequence: 45,
  unknownProducer: 59,
  memberIdRequired: 79,
} as const;

const REMEDIES: Record<string, string> = {
  MESSAGE_TOO_LARGE: "raise the topic's max.message.bytes",
  INVALID_TIMESTAMP: "check this machine's clock, and the topic's message.timestamp limits",
  INCONSISTENT_GROUP_PROTOCOL: 'stop the members that run with other settings',
  TOPIC_AUTHORIZATION_FAILED: "check this user's ACLs",
  GROUP_AUTHORIZATION_FAILED: "check this user's ACLs",
  CLUSTER_AUTHORIZATION_FAILED: "check this user's ACLs",
};

/** Throws unless the code is success. `action` completes "Kafka cannot …". */
export function check(code: number, action: string, detail?: string | null): void {
  if (code === CODE.none) return;
  const { type, message, retriable } = describeError(code);
  const reason = `${(detail || message).replace(/\.$/, '')} (${type})`;
  const remedy = REMEDIES[type] ? `; ${REMEDIES[type]}` : '';
  throw new (retriable ? Unavailable : Failure)(`Kafka cannot ${action}: ${reason}${remedy}`);
}
