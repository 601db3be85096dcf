package sidetrip.dex;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Writes methods that mix all kinds of numbers in branches, loops and handlers, so that dx must reuse its registers. */
final class RandomProgram {
    private static final List<String> TYPES = List.of("int", "long", "float", "double");
    private static final List<String> OPERATORS = List.of("+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>");
    private static final int OPERATORS_OF_FLOATS = 5;
    private static final int SMALL_METHODS = 60;

    private final Random random;
    private int variablesOfEachType;
    private int names;

    RandomProgram(long seed) {
        random = new Random(seed);
    }

    String source() {
        StringBuilder calls = new StringBuilder();
        StringBuilder methods = new StringBuilder(method("large", 60));
        for (int i = 0; i < SMALL_METHODS; i++) {
            calls.append("small%d(out, seed);".formatted(i));
            methods.append(method("small" + i, 1 + i % 3));
        }
        return """
                package programs;
                public final class Generated {
                    public static void randomMethodsWithFewRegisters(Results out) { for (int seed : Values.INTS) { %s } }
                    public static void aRandomMethodWithHundredsOfRegisters(Results out) { for (int seed : Values.INTS) { large(out, seed); } }
                    %s
                }"""
                .formatted(calls, methods);
    }

    private String method(String name, int variables) {
        variablesOfEachType = variables;
        StringBuilder body = new StringBuilder();
        List<String> all = new ArrayList<>();
        for (String type : TYPES) {
            for (int i = 0; i < variables; i++) {
                body.append("%s %s%d = seed + %d;\n".formatted(type, type, i, random.nextInt(100)));
                all.add(type + i);
            }
        }
        for (int i = 0; i < 8 + variables; i++) {
            body.append(guarded(statement(2)));
        }
        return "static void %s(Results out, int seed) {\n%s out.add(%s); }\n"
                .formatted(name, body, String.join(", ", all));
    }

    private String guarded(String statement) {
        return "try { %s } catch (ArithmeticException e%d) { %s++; }\n"
                .formatted(statement, names++, variable(pick(TYPES)));
    }

    private String statement(int depth) {
        String type = pick(TYPES);
        String name = "local" + names++;
        return switch (random.nextInt(depth == 0 ? 3 : 8)) {
            case 0 -> "%s = %s;".formatted(variable(type), expression(type, 2));
            case 1 -> "%s %s= %s;".formatted(variable(type), operator(type), variable(type));
            case 2 ->
                "{ %s[] %s = {%s, %s}; %s = %s[%s & 1]; }"
                        .formatted(
                                type, name, literal(type), expression(type, 1), variable(type), name, variable("int"));
            case 3 -> "if (%s) { %s } else { %s }".formatted(condition(), statement(depth - 1), statement(depth - 1));
            case 4 -> "for (int %1$s = 0; %1$s < 3; %1$s++) { %2$s }".formatted(name, statement(depth - 1));
            case 5 ->
                "switch (%s & 3) { case 0: %s case 1: %s break; default: }"
                        .formatted(variable("int"), statement(depth - 1), statement(depth - 1));
            case 6 -> "try { %s } finally { %s }".formatted(statement(depth - 1), statement(0));
            default -> guarded(statement(depth - 1) + statement(depth - 1));
        };
    }

    /** Each operation has a variable in it, so that javac has nothing to fold. */
    private String expression(String type, int depth) {
        return switch (random.nextInt(depth == 0 ? 2 : 6)) {
            case 0 -> variable(type);
            case 1 -> literal(type);
            case 2 -> "((%s) %s)".formatted(type, expression(pick(TYPES), depth - 1));
            case 3 -> "(%s ? %s : %s)".formatted(condition(), literal(type), expression(type, depth - 1));
            default -> "(%s %s %s)".formatted(expression(type, depth - 1), operator(type), variable(type));
        };
    }

    private String condition() {
        String type = pick(TYPES);
        return variable(type) + pick(List.of(" < ", " <= ", " == ", " != ", " >= ", " > ")) + expression(type, 0);
    }

    /** Some of these are the same bits as an int and as a float, which dex does not tell apart. */
    private String literal(String type) {
        return "((%s) %s)"
                .formatted(type, pick(List.of("0", "1", "-1", "2", "1065353216", "4607182418800017408L", "0.1")));
    }

    private String operator(String type) {
        return pick(type.equals("int") || type.equals("long") ? OPERATORS : OPERATORS.subList(0, OPERATORS_OF_FLOATS));
    }

    private String variable(String type) {
        return type + random.nextInt(variablesOfEachType);
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
