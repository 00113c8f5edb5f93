/** CRC-64-AVRO, by which Avro's single-object encoding names a schema. avsc does not have it. */
const POLYNOMIAL = 0xc15d213aa4d7a795n;

export function fingerprint(canonicalSchema: string): bigint {
  let crc = POLYNOMIAL;
  for (const byte of Buffer.from(canonicalSchema)) {
    crc ^= BigInt(byte);
    for (let bit = 0; bit < 8; bit++) crc = crc & 1n ? (crc >> 1n) ^ POLYNOMIAL : crc >> 1n;
  }
  return crc;
}
