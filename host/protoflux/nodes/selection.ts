/** Choosing among values by index, and enums by their numbers. */
import { bool, type DataType, int, type ValueType } from '../../model/index.ts';
import {
  defaultOf,
  define,
  equalityOf,
  genericNode,
  input,
  many,
  type NodeDefinition,
  nodeTable,
  output,
  twinNodes,
} from '../authoring.ts';
import { INTEGERS, kindOf, SMALL_INTEGERS, title, valueType } from './arithmetic.ts';

function numbersOf({ shape, typeName }: ValueType<string>): Readonly<Record<string, number>> {
  if (shape.form !== 'enum') throw new TypeError(`${typeName} is not an enum`);
  return shape.values;
}

function declareEnums(): void {
  const declare = (
    name: string,
    make: (type: ValueType<string>, numbers: ReturnType<typeof numbersOf>) => NodeDefinition,
  ): void =>
    genericNode(`Enums.${name}<>`, 'Enums', { E: 'value' }, (type: ValueType<string>) => make(type, numbersOf(type)));
  for (const number of [...SMALL_INTEGERS, ...INTEGERS].map(valueType)) {
    declare(`EnumTo${title(number)}`, (type, numbers) =>
      define({
        ports: { Value: input(type) },
        result: number,
        compute({ Value }) {
          const sum = Value.split(', ').reduce((all, name) => all | BigInt(numbers[name]), 0n);
          return number.rules.read(kindOf(number) === 'wide' ? sum : Number(sum)) ?? number.defaultValue;
        },
      }),
    );
    declare(`${title(number)}ToEnum`, (type, numbers) =>
      define({
        ports: { Value: input(number) },
        result: type,
        compute({ Value }) {
          const [names, wanted] = [Object.keys(numbers), Number(Value)];
          const flags = names.filter((name) => numbers[name] !== 0 && (numbers[name] & wanted) === numbers[name]);
          const isFlags = type.shape.form === 'enum' && type.shape.isFlags && flags.length > 0;
          return names.find((name) => numbers[name] === wanted) ?? (isFlags ? flags.join(', ') : type.defaultValue);
        },
      }),
    );
  }
  for (const [name, step] of Object.entries({ NextValue: 1, PreviousValue: -1, ShiftEnum: undefined })) {
    declare(name, (type, numbers) =>
      define({
        ports: { Value: input(type), ...(step ? {} : ({ Delta: input(int) } as object)) },
        result: type,
        compute(inputs) {
          const [names, { Value, Delta = step }] = [Object.keys(numbers), inputs as { Value: string; Delta?: number }];
          return names.at((names.indexOf(Value) + (Delta as number)) % names.length) as string;
        },
      }),
    );
  }
}

function multiplexer(type: DataType): NodeDefinition {
  return define({
    ports: { Inputs: many(input(type)), Index: input(int), Output: output(type), InputCount: output(int) },
    evaluate(code) {
      const inputs = code.wires('Inputs');
      if (code.name === 'InputCount') return String(inputs.length);
      return code.choose(code.input('Index'), inputs, code.use(defaultOf(type)));
    },
  });
}

nodeTable(() => {
  declareEnums();
  twinNodes('*Multiplex<>', 'Utility', multiplexer);
  twinNodes('*Demultiplex<>', 'Utility', (type) => ({
    ports: { Value: input(type), DefaultValue: input(type), Index: input(int), ValueOutputs: many(output(type)) },
    evaluate: (code) =>
      `${code.input('Index')} === ${code.index} ? ${code.input('Value')} : ${code.input('DefaultValue')}`,
  }));
  twinNodes('Utility.IndexOfFirst*Match<>', 'Utility', (type) => {
    const equals = equalityOf(type);
    return define({
      ports: { Match: input(type), Values: many(input(type)), Index: output(int), FoundMatch: output(bool) },
      compute({ Match, Values }) {
        const Index = Values.findIndex((value) => equals(value, Match));
        return { Index, FoundMatch: Index >= 0 };
      },
    });
  });
});
