function r = unidrnd(n, varargin)
% Whole random numbers from 1 to n.
shape = size_of_draw(varargin, n);
r = ceil(n .* rand(shape{:}));
end
