function sample = randsample(population, k, with_replacement, weights)
% k members of a vector, or k of the numbers from 1 to a scalar.
if isscalar(population)
    population = (1:population)';
end
n = numel(population);
if nargin < 3 || ~with_replacement
    if nargin > 3
        error('randsample: weights need sampling with replacement.');
    end
    chosen = randperm(n, k);
elseif nargin < 4
    chosen = randi(n, 1, k);
else
    edges = cumsum(weights(:)) / sum(weights);
    chosen = 1 + sum(rand(1, k) > edges(1:end - 1), 1);
end
sample = population(chosen);
if n == 1
    sample = sample(:);
end
end
