function r = exprnd(mu, varargin)
% Exponential random numbers with mean mu.
shape = size_of_draw(varargin, mu);
r = -mu .* log(rand(shape{:}));
end
