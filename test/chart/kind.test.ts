import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { tempFolder } from '../support/temp-folder.ts';

const ALL = ['docker', 'kind', 'kubectl', 'helm'];

test.each([
  ['two programs are missing', ['docker', 'kind'], '', 'Install these first: kubectl helm', ''],
  ['Docker is not running', ALL, 'info', 'Docker does not answer', 'docker info\n'],
  ['the build fails', ALL, 'build', '', 'docker info\ndocker build\n'],
])('kind:up makes no cluster if %s', (_, programs, failing, message, calls) => {
  const PATH = tempFolder();
  const log = join(PATH, 'calls');
  writeFileSync(log, '');
  symlinkSync('/usr/bin/dirname', join(PATH, 'dirname'));
  for (const name of programs) {
    const script = `#!/bin/sh\necho ${name} $1 >>'${log}'\n[ "$1" != '${failing}' ]\n`;
    writeFileSync(join(PATH, name), script, { mode: 0o755 });
  }
  const options = { env: { PATH }, encoding: 'utf8' } as const;
  const { status, stderr } = spawnSync('/bin/bash', ['scripts/kind/up.sh'], options);
  expect([status, stderr, readFileSync(log, 'utf8')]).toEqual([
    1,
    expect.stringContaining(message),
    calls,
  ]);
});

test('the Dockerfile has nothing that only buildx knows', () => {
  expect(readFileSync('Dockerfile', 'utf8')).not.toMatch(
    /\$\{?(BUILD|TARGET)(PLATFORM|OS|ARCH)|--(mount|link|chmod)|<</,
  );
});
