export interface KafkaOptions {
  /** `HOST:PORT` of one or more brokers. The others are found through them. */
  brokers: string[];
  /** PEM text. An empty object means TLS with Node's own authorities. */
  tls?: { ca?: string; cert?: string; key?: string };
  sasl?: {
    mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512';
    username: string;
    password: string;
  };
  /** For the topics that we create. The cluster's default when absent. */
  replicationFactor?: number;
  /** How long a silent member keeps its shards. 10 s when absent. */
  sessionTimeoutMs?: number;
  /** How long an append or a group member rides out a broker's absence. 30 s when absent. */
  outageMs?: number;
}
