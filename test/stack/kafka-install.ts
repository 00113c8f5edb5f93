/** Kafka without Docker: a broker and its tools are Maven artifacts. */
import { installJars } from './maven.ts';

export const KAFKA_VERSION = '4.4.0';
export const OLDER_KAFKA_VERSION = '3.9.1';

/** Resolves to a Java class path. Rejects with a `Failure` that says what to install. */
export function installKafka(version = KAFKA_VERSION): Promise<string> {
  return installJars(`kafka-${version}`, [
    { id: `org.apache.kafka:kafka_2.13:${version}` },
    // The tools' own dependencies are mostly Kafka Connect's, and none of those is used.
    { id: `org.apache.kafka:kafka-tools:${version}`, alone: true },
    { id: 'org.slf4j:slf4j-simple:1.7.36' },
  ]);
}
