function eldlab_child(folder, replies_path, asks_path)
% The far end of an OptimiserProcess, for Octave and MATLAB. process.py gives the protocol.
try
    replies = fopen(replies_path, 'r');
    asks = fopen(asks_path, 'w');
    problem = load(fullfile(folder, 'problem.mat'));
    if isfolder(problem.home)
        addpath(problem.home, '-end');
    end
    cd(fullfile(folder, 'code'));
    given = problem.given;
    in_octave = exist('OCTAVE_VERSION', 'builtin') > 0;
    given.fobj = @(x) ask(x, given.dim, problem.points_as_columns, asks, replies, in_octave);
    outputs = cell(1, problem.outputs);
    order = fread(replies, 3, 'double');
    while numel(order) == 3
        given.iterations = order(1);
        given.budget = order(2);
        rng(order(3));
        if in_octave
            rande('state', order(3)); randg('state', order(3)); randp('state', order(3));
        end
        passed = cellfun(@(role) given.(role), problem.roles, 'UniformOutput', false);
        [outputs{:}] = feval(problem.name, passed{:});
        fwrite(asks, 0, 'double');
        if in_octave, fflush(asks); end
        order = fread(replies, 3, 'double');
    end
catch failure
    report(failure, folder);
end
end

function values = ask(x, dim, as_columns, asks, replies, in_octave)
count = 1;
if numel(x) ~= dim
    shape = size(x);
    if ~as_columns
        x = x.';
    end
    if size(x, 1) ~= dim || isempty(x)
        error('fobj takes one or more points of %d outputs; got %s.', dim, mat2str(shape));
    end
    count = size(x, 2);
end
fwrite(asks, [count; double(real(x(:)))], 'double');
if in_octave, fflush(asks); end
values = fread(replies, count, 'double');
if isempty(values), exit; end
if as_columns
    values = values.';
end
end

function report(failure, folder)
place = '';
for frame = failure.stack(:)'
    [where, name] = fileparts(frame.file);
    if isempty(place) && strcmp(where, fullfile(folder, 'code'))
        place = sprintf('%s.m, line %d: ', name, frame.line);
    end
end
message = strrep(regexprep(failure.message, '\s+', ' '), [fullfile(folder, 'code') filesep], '');
file = fopen(fullfile(folder, 'error'), 'w');
fprintf(file, '%s%s', place, message);
fclose(file);
end
