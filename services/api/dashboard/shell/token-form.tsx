import type { VNode } from 'preact';
import { useAction } from '../server/action.ts';
import { request, token } from '../server/request.ts';
import { Card } from '../ui/card.tsx';
import { Form, Report } from '../ui/controls.tsx';

export function TokenForm(): VNode {
  const [outcome, run] = useAction();
  const tryToken = (values: FormData): void =>
    run('Checking the token', async () => {
      token.set((values.get('token') as string).trim());
      await request('v1/lag');
      return '';
    });

  return (
    <Card title="This server needs a token" class="gate">
      <p class="note">A read-only token shows every page. This tab keeps it until it is closed.</p>
      <Form onSubmit={tryToken}>
        <label class="grow">
          Token
          <input name="token" type="password" required pattern="\s*[!-~]+\s*" autofocus />
        </label>
        <button class="primary">Open</button>
      </Form>
      <Report outcome={outcome} />
    </Card>
  );
}
