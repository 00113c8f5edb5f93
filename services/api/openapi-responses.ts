/** What each status means, in OpenAPI's terms. */
const MEANINGS = {
  400: 'A parameter or an event is wrong, and nothing was done',
  401: 'The token is missing or wrong',
  403: 'The Origin or Host is foreign, or the token only reads',
  404: 'No view holds that id',
  413: 'The body is too large',
  429: 'Too much is waiting, and nothing was done',
  503: 'The log or the store is out of reach; a write may or may not have happened',
  504: 'The log has the events, but the views do not yet',
};

const RETRY = { 'Retry-After': { description: 'Seconds to wait', schema: { type: 'integer' } } };

export const STREAM = { 'text/event-stream': { schema: { type: 'string' } } };

export const ERROR = {
  type: 'object',
  required: ['error'],
  properties: {
    error: { type: 'string' },
    index: { type: 'integer', description: 'Which event is bad, counting from 0' },
    reason: { type: 'string', description: 'What is wrong with that event' },
  },
};

export function json(schema: object): object {
  return { 'application/json': { schema } };
}

export function answers(
  description: string,
  content: object,
  ...statuses: (keyof typeof MEANINGS)[]
): object {
  const failures = ([401, 403, ...statuses] as const).map((status) => {
    const headers = status === 429 || status === 503 ? RETRY : undefined;
    const body = json({ $ref: '#/components/schemas/Error' });
    return [status, { description: MEANINGS[status], headers, content: body }] as const;
  });
  return { 200: { description, content }, ...Object.fromEntries(failures) };
}
