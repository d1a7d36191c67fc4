function p = normcdf(x, mu, sigma)
% The normal distribution's cumulative probability.
if nargin < 2, mu = 0; end
if nargin < 3, sigma = 1; end
z = (x - mu) ./ sigma;
p = erfc(-z / sqrt(2)) / 2;
end
