// The kernel as the host sees it, in TypeScript: its exports, its imports, and the words of each class marked @shared.
import {
  Class,
  type Element,
  FunctionPrototype,
  type IdentifierExpression,
  type Program,
  PropertyPrototype,
} from 'assemblyscript';

export function borderOf(program: Program): string {
  const exportsOf = (file: string): Element[] => [...(program.filesByName.get(file)?.exports?.values() ?? [])];
  const classes = [...program.instancesByName.values()].filter((element) => element instanceof Class);
  return `// Written by scripts/kernel.ts from assembly/, which documents each of these. Do not edit.

/** A bool comes back as 0 or 1. */
export interface KernelCalls {
  memory: WebAssembly.Memory;
${exportsOf('assembly/index').map(signatureOf).sort().join('')}}

export interface HostCalls {
${exportsOf('assembly/host').map(signatureOf).join('')}}

// Where each field is, in 32-bit words from the start of its class; and as \`words\`, the size of the class.
${classes.filter(isShared).map(layoutOf).sort().join('')}`;
}

function signatureOf(element: Element): string {
  const [instance] = (element instanceof FunctionPrototype && element.instances?.values()) || [];
  if (!instance) throw new Error(`${element.internalName} crosses the border, but is no function that is in use.`);
  const { parameterTypes, returnType } = instance.signature;
  const parameters = parameterTypes.map((type, index) => `${instance.getParameterName(index)}: ${hostType(`${type}`)}`);
  return `  ${element.name}(${parameters.join(', ')}): ${hostType(`${returnType}`).replace('boolean', 'number')};\n`;
}

function hostType(type: string): string {
  const known = { void: 'void', bool: 'boolean', i32: 'number', f64: 'number' }[type];
  if (!known) throw new Error(`The type ${type} cannot cross the border. Use i32, f64 or bool.`);
  return known;
}

function isShared({ decoratorNodes }: Class): boolean {
  return decoratorNodes?.some(({ name }) => (name as IdentifierExpression).text === 'shared') ?? false;
}

function layoutOf({ name, members, nextMemoryOffset }: Class): string {
  const fields = [...(members?.values() ?? [])].flatMap((member) =>
    member instanceof PropertyPrototype && member.instance?.isField
      ? `${member.name}: ${member.instance.memoryOffset / 4}`
      : [],
  );
  const constant = name.replace(/\B(?=[A-Z])/g, '_').toUpperCase();
  return `export const ${constant} = { ${fields.join(', ')}, words: ${nextMemoryOffset / 4} } as const;\n`;
}
