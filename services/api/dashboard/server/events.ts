/** The server sends something every 15 seconds, so a longer silence is a lost connection. */
const SILENCE_MS = 40_000;

/**
 * The data of each server-sent event, which this server writes on one line. `EventSource` can
 * send neither a body nor a token.
 */
export async function* eventsOf(response: Response): AsyncGenerator<string> {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  for (let unfinished = ''; ;) {
    const silence = setTimeout(() => void reader.cancel(), SILENCE_MS);
    const { value } = await reader.read().finally(() => clearTimeout(silence));
    if (value === undefined) return;
    const lines = value.split('\n');
    lines[0] = unfinished + lines[0]!;
    unfinished = lines.pop()!;
    for (const line of lines) if (line.startsWith('data:')) yield line.slice('data:'.length);
  }
}
