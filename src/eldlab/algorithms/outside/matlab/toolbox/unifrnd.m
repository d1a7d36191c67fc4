function r = unifrnd(a, b, varargin)
% Uniform random numbers from a to b.
shape = size_of_draw(varargin, a + b);
r = a + (b - a) .* rand(shape{:});
end
